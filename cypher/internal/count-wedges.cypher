// Pairs of relationships that meet in a node: at least as many as there are wedges.
MATCH (a:Person)
WITH COUNT { (a)-[:KNOWS]-() } AS degree
RETURN sum(degree * (degree - 1) / 2) AS wedges
