// A number that changes when a selected relationship is added, deleted or given other ends.
// db/read.py computes the same from what it read.
MATCH (a:Person)-[r:KNOWS]->(b:Person)
RETURN sum((id(r) % 1000003 + 1) * ((3 * id(a) + 7 * id(b)) % 2039 + 1)) AS fingerprint
