// Takes the label off relationships that have left a run's filter. $nulls names it, and what the
// run wrote beside it. A value that is no label is the user's, and stays.
UNWIND $relationships AS i
MATCH ()-[r]->() WHERE id(r) = i AND (r.strength IN ['strong', 'weak']) = true
SET r += $nulls
RETURN count(r) AS removed
