// Sets properties on nodes that the caller has just checked. A null value removes its property.
UNWIND range(0, size($nodes) - 1) AS i
MATCH (a) WHERE id(a) = $nodes[i]
SET a += $properties[i]
