// A row for each property that a constraint keeps unique among the nodes with one of $labels.
SHOW CONSTRAINTS YIELD type, entityType, labelsOrTypes, properties
WHERE entityType = 'NODE' AND (type CONTAINS 'UNIQUE' OR type CONTAINS 'KEY')
  AND labelsOrTypes[0] IN $labels AND size(properties) = 1
RETURN properties[0] AS property
