// The label and the properties of each constraint that makes nodes unique.
SHOW CONSTRAINTS YIELD type, entityType, labelsOrTypes, properties
WHERE entityType = 'NODE' AND (type CONTAINS 'UNIQUENESS' OR type CONTAINS 'KEY')
RETURN collect([labelsOrTypes[0], properties]) AS constraints
