// Null values remove their properties.
MATCH (record:StcRun {token: $token})
SET record += $properties
