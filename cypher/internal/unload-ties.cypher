// Deletes up to $limit selected relationships that start at $centres.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
MATCH (a)-[r:KNOWS]->(b) WHERE (b:Person) = true
WITH r LIMIT $limit
DELETE r
RETURN count(*) AS deleted
