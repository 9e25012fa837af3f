// The number of relationships that end at a label, from the count store like count-outgoing.
MATCH ()-[r:KNOWS]->(:Person)
RETURN count(r) AS relationships
