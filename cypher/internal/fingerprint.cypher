// A number that changes when a selected relationship is added, deleted or given other ends.
// db/identity.py computes the same from what was read.
MATCH (a:Person)-[r:KNOWS]->(b:Person)
WITH ((id(r) % 2147483647 * 48271 + id(a)) % 2147483647 * 69621 + id(b)) % 2147483647 AS mixed
RETURN sum(mixed * mixed % 2147483647 + 1) AS fingerprint
