// What some of the nodes that list the derived ties of a type hold.
MATCH (batch:StcDeriveBatch {rel_type: $rel_type}) WHERE batch.batch IN $batches
RETURN collect([batch.batch, batch.hashes]) AS batches
