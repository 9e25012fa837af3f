// Makes derived ties between nodes that the caller has just checked. Returns their ids in order.
UNWIND range(0, size($sources) - 1) AS i
MATCH (a) WHERE id(a) = $sources[i]
MATCH (b) WHERE id(b) = $targets[i]
CREATE (a)-[r:KNOWS {weight: $weights[i]}]->(b)
RETURN collect(id(r)) AS relationships
