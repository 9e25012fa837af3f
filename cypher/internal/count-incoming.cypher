// As count-outgoing, from the other end.
MATCH ()-[r:KNOWS]->(:Person)
RETURN count(r) AS relationships
