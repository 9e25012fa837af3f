// Sets properties on a relationship that is there, since the user need not be allowed to make one.
MATCH ()-[r:KNOWS]->() WITH r LIMIT 1
SET r += $on_ties
