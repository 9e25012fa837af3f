// The violations, as people to introduce: strangers, by how many strong neighbours they share.
// :param {limit: 25}
MATCH (a:Person)-[r:KNOWS]-(v:Person)
WHERE r.strength = 'strong' AND v <> a
WITH DISTINCT a, v
MATCH (v)-[s:KNOWS]-(b:Person)
WHERE s.strength = 'strong' AND elementId(a) < elementId(b)
WITH DISTINCT a, v, b
WHERE NOT (a)-[:KNOWS]-(b)
WITH a, b, v ORDER BY v.id
WITH a, b, count(v) AS violations, collect(v.id) AS through
WITH CASE WHEN b.id < a.id THEN [b.id, a.id] ELSE [a.id, b.id] END AS ids, violations, through
RETURN ids[0] AS source, ids[1] AS target, violations, through
ORDER BY violations DESC, source, target
LIMIT $limit
