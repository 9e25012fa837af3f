// The nodes with the labels as runs of internal ids, one for each block of $size ids, so that they
// can be read a page at a time without a sort or a list of them all. A run may have gaps.
MATCH (a:Person)
WITH id(a) / $size AS block, min(id(a)) AS first, max(id(a)) AS last
RETURN collect(first) AS firsts, collect(last) AS lasts
