// The strong ties that hold a community together.
// :param {community: 'Officer'}
MATCH (a:Person)
WHERE any(name IN [(a)-[:MEMBER_OF]-(c:Community) | c.id]
          WHERE name IN [$community, toString($community)])
MATCH (a)-[r:KNOWS]-(b:Person)
WHERE r.strength = 'strong' AND elementId(a) < elementId(b)
WITH DISTINCT a, b
WHERE any(name IN [(b)-[:MEMBER_OF]-(c:Community) | c.id]
          WHERE name IN [$community, toString($community)])
WITH CASE WHEN b.id < a.id THEN [b.id, a.id] ELSE [a.id, b.id] END AS ids
RETURN ids[0] AS source, ids[1] AS target
ORDER BY source, target
