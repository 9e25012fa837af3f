// Shortens a list of derived ties, or deletes it if $hashes is null.
MATCH (batch:StcDeriveBatch {batch: $batch})
SET batch.hashes = $hashes
WITH batch WHERE $hashes IS NULL
DETACH DELETE batch
