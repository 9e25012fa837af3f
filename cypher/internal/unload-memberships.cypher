// Deletes up to $limit memberships of $centres, and the communities that this leaves with no
// relationship and no other label.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
MATCH (a)-[m:MEMBER_OF]-(c) WHERE (c:Community) = true
WITH m, c LIMIT $limit
DELETE m
WITH count(*) AS deleted, collect(DISTINCT c) AS communities
FOREACH (c IN [c IN communities WHERE size(labels(c)) = 1 AND NOT EXISTS { (c)--() }] | DELETE c)
RETURN deleted
