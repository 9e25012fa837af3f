// Waits for every writer in $scope to end its transaction. Setting a property takes the lock,
// and one order for all avoids deadlocks.
MATCH (record:StcRun {scope: $scope})
WITH record ORDER BY record.token
SET record.writes = record.writes + 0
RETURN collect(record.token) AS tokens
