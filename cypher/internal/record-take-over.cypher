// Deletes the records that ours replaces, and stops the other writers that could touch our ties.
MATCH (record:StcRun) WHERE record.token IN $replaced + $stopped
SET record.superseded = true
WITH record WHERE record.token IN $replaced
DETACH DELETE record
