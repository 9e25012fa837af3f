// Opens every write transaction: locks our record until the commit, and counts the transaction.
MATCH (record:StcRun {token: $token})
SET record.writes = record.writes + 1
RETURN collect(record.writes) AS writes, count(record.superseded) AS superseded
