// Ends a load, or a clear: neither leaves a record.
MATCH (record:StcRun {token: $token})
DETACH DELETE record
