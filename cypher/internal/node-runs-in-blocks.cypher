// The same runs as node-runs gives, but only for the blocks whose numbers are in $centres.
UNWIND $centres AS block
UNWIND range(block * $size, (block + 1) * $size - 1) AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
WITH block, min(i) AS first, max(i) AS last
RETURN collect(first) AS firsts, collect(last) AS lasts
