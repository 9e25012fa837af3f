// As node-runs, but for the relationships of one type.
MATCH ()-[r:KNOWS]->()
WITH id(r) / $size AS block, min(id(r)) AS first, max(id(r)) AS last
RETURN collect(first) AS firsts, collect(last) AS lasts
