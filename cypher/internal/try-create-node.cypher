// Makes and deletes a node, as a load does.
CREATE (a:Person)
SET a += $on_nodes
DELETE a
