// Makes and deletes a relationship, as a load does.
CREATE (a:Person)-[r:KNOWS]->(a)
SET r += $on_ties
DELETE r
