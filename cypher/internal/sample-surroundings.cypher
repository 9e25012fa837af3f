// For each of $centres, up to $most relationships, counted by type, direction and far label.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i
WITH i, a, COLLECT {
  MATCH (a)-[r]-(b) WITH a, r, b LIMIT $most
  UNWIND labels(b) AS far
  WITH type(r) AS kind, startNode(r) = a AS outgoing, far, count(*) AS seen
  RETURN [kind, outgoing, far, seen]
} AS surroundings
RETURN collect([i, labels(a), surroundings]) AS nodes
