// The pairs of relationships that meet in one of $centres: at least as many as there are wedges.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
WITH COUNT { (a)-[:KNOWS]-() } AS degree
RETURN [sum(degree * (degree - 1) / 2)] AS wedges
