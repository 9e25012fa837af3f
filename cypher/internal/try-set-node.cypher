// Sets properties on one node that is there, since the user need not be allowed to make one.
MATCH (a:Person) WITH a LIMIT 1
SET a += $on_nodes
