// The procedures of Graph Data Science that this user may run.
SHOW PROCEDURES EXECUTABLE YIELD name WHERE name STARTS WITH 'gds.'
RETURN collect(name) AS names
