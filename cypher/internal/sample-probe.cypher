// Up to $most nodes of a label, found by trying internal ids from $low on. Multiples of the golden
// ratio cover the $span evenly, and fall in step with no period in the order of loading.
UNWIND range(1, $tries) AS turn
WITH $low + toInteger(turn * 0.6180339887498949 % 1 * $span) AS i
MATCH (a) WHERE id(a) = i AND $label IN labels(a)
WITH DISTINCT i LIMIT $most
RETURN collect(i) AS nodes
