// The exact number of selected relationships, at the price of visiting them.
MATCH (:Person)-[r:KNOWS]->(:Person)
RETURN count(r) AS relationships
