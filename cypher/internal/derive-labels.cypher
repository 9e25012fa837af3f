// Each set of labels among the nodes in $centres, with the number of nodes that have it.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i
WITH labels(a) AS labels, count(*) AS nodes
RETURN collect([labels, nodes]) AS sets
