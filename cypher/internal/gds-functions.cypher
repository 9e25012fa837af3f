// The functions of Graph Data Science that this user may run.
SHOW USER DEFINED FUNCTIONS EXECUTABLE YIELD name WHERE name STARTS WITH 'gds.'
RETURN collect(name) AS names
