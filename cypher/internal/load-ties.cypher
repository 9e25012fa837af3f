// Finds the ends, which the caller has just checked, by internal id: faster than an index.
UNWIND range(0, size($sources) - 1) AS i
MATCH (a) WHERE id(a) = $sources[i]
MATCH (b) WHERE id(b) = $targets[i]
CREATE (a)-[r:KNOWS]->(b)
SET r += coalesce($properties[i], {})
RETURN count(r) AS created
