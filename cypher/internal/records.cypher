// The records of runs or of loads, the latest first.
MATCH (record:StcRun)
WITH record ORDER BY record.started_at DESC, record.token
RETURN collect(properties(record)) AS records
