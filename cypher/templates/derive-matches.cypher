// The matches of a user's pattern in which the end with the lower internal id is in $centres, so
// that a match and its mirror image come in one page. The far end's id is negative where it is a.
// Text goes in place of each <<name>>. collect() drops nulls, so a weight comes in a list.
// SKIP 0 makes the planner start the pattern from the node that was found by id.
CALL {
  UNWIND $centres AS stc_low
  MATCH (a) WHERE id(a) = stc_low
  WITH stc_low, a SKIP 0
  MATCH <<pattern>>
  WHERE id(b) > stc_low AND <<condition>>
  RETURN stc_low, id(b) AS stc_far, <<weight>> AS stc_weight, <<on_paths>> AS stc_on_paths <<ids>>
  UNION ALL
  UNWIND $centres AS stc_low
  MATCH (b) WHERE id(b) = stc_low
  WITH stc_low, b SKIP 0
  MATCH <<pattern>>
  WHERE id(a) > stc_low AND <<condition>>
  RETURN stc_low, -id(a) AS stc_far, <<weight>> AS stc_weight, <<on_paths>> AS stc_on_paths <<ids>>
}
// $parts and $part share out the matches of one centre, by a sum that mirror images have in common.
WITH * WHERE $parts = 1 OR $part = abs(
  reduce(stc_sum = abs(stc_far) + <<sum_of_ids>>, stc_id IN coalesce(stc_on_paths, []) | stc_sum + stc_id)
) % $parts
WITH * LIMIT $limit
RETURN collect(stc_low), collect(stc_far), collect(stc_weight), collect(stc_on_paths) <<lists_of_ids>>
