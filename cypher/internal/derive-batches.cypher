// The names of the nodes that list the derived ties of a type.
MATCH (batch:StcDeriveBatch {rel_type: $rel_type})
RETURN collect(batch.batch) AS batches
