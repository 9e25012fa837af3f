// One property of the nodes in $centres that have it.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND a[$property] IS NOT NULL
RETURN collect(i) AS nodes, collect(a[$property]) AS values
