// Finds the ends by internal id, which is faster than an index and needs none.
UNWIND range(0, size($sources) - 1) AS i
MATCH (a) WHERE id(a) = $sources[i]
MATCH (b) WHERE id(b) = $targets[i]
WITH a, b, i WHERE a.id = $sourceIds[i] AND b[$targetKey] = $targetIds[i]
CREATE (a)-[r:KNOWS]->(b)
SET r += coalesce($properties[i], {})
RETURN count(r) AS created
