// Sets a property of ours on nodes that still have the id that was read. Null removes it.
UNWIND range(0, size($nodes) - 1) AS i
MATCH (a) WHERE id(a) = $nodes[i] AND a:Person AND coalesce(a.id, '') = $ids[i]
SET a.property = $values[i]
RETURN count(a) AS written
