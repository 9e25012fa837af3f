// As node-runs, but for all nodes.
MATCH (a)
WITH id(a) / $size AS block, min(id(a)) AS first, max(id(a)) AS last
RETURN collect(first) AS firsts, collect(last) AS lasts
