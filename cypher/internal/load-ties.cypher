// Makes a relationship for each source and target. The caller has just checked those nodes, so they
// are found by internal id, which is faster than an index.
UNWIND range(0, size($sources) - 1) AS i
MATCH (a) WHERE id(a) = $sources[i]
MATCH (b) WHERE id(b) = $targets[i]
CREATE (a)-[r:KNOWS]->(b)
SET r += coalesce($properties[i], {})
RETURN count(r) AS created
