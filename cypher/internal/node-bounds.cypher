// The lowest and the highest internal id of one label, or an empty list. The label's index is in
// that order, so neither takes a scan.
RETURN COLLECT { MATCH (a:Person) WITH a ORDER BY a LIMIT 1 RETURN id(a) }
     + COLLECT { MATCH (a:Person) WITH a ORDER BY a DESC LIMIT 1 RETURN id(a) } AS bounds
