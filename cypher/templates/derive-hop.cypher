// The two ends of the relationships that one hop of a user's pattern can follow from $centres.
// Text goes in place of each <<name>>.
UNWIND $centres AS stc_start
MATCH (<<before>>) WHERE id(<<before>>) = stc_start
WITH stc_start, <<before>> SKIP 0
MATCH <<hop>>
WHERE id(<<relationship>>) % $parts = $part AND <<condition>>
WITH stc_start, id(<<after>>) AS stc_end LIMIT $limit
RETURN collect(stc_start) AS starts, collect(stc_end) AS ends
