// Those of $relationships that still exist with a selected type, and their ends.
UNWIND $relationships AS i
MATCH (a)-[r]->(b) WHERE id(r) = i AND (r:KNOWS) = true
RETURN collect(id(r)) AS relationships, collect(id(a)) AS sources, collect(id(b)) AS targets
