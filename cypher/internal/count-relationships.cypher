// The number of selected relationships that start at $centres.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
MATCH (a)-[r:KNOWS]->(b) WHERE (b:Person) = true
RETURN [count(r)] AS relationships
