// Deletes up to $limit memberships of $centres, and the communities that this leaves with no
// relationship and no other label. Unless $all, people who will stay keep theirs.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
WITH a WHERE $all OR (all(label IN labels(a) WHERE label IN $labels) AND NOT EXISTS {
  MATCH (a)-[r]-(b) WHERE NOT (r:MEMBER_OF AND b:Community)
})
MATCH (a)-[m:MEMBER_OF]-(c) WHERE (c:Community) = true
WITH m, c LIMIT $limit
DELETE m
WITH count(*) AS deleted, collect(DISTINCT c) AS communities
FOREACH (c IN [c IN communities WHERE size(labels(c)) = 1 AND NOT EXISTS { (c)--() }] | DELETE c)
RETURN deleted
