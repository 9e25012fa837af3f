// For nodes that --replace kept, because something outside the selection refers to them.
UNWIND range(0, size($nodes) - 1) AS i
MATCH (a) WHERE id(a) = $nodes[i] AND a:Person AND a.id = $ids[i]
SET a += $properties[i]
