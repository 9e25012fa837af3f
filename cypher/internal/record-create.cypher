// MERGE, because a commit whose answer was lost is sent again.
MERGE (record:StcRun {token: $token})
ON CREATE SET record += $properties, record.started_at = datetime(), record.writes = 0
