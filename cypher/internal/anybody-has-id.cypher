// Whether any person has the id property.
RETURN EXISTS { MATCH (p:Person) WHERE p.id IS NOT NULL } AS found
