// Weak ties between members who share no community, those that link the most communities first.
// :param {limit: 25}
MATCH (a:Person)
WITH a, [(a)-[:MEMBER_OF]-(c:Community) | c.id] AS listed
WHERE size(listed) > 0
WITH a, COLLECT { UNWIND listed AS name RETURN DISTINCT name ORDER BY name } AS ours
MATCH (a)-[r:KNOWS]-(b:Person)
// Each tie once, from the end with the lower id. Ids that do not compare go by Neo4j's own.
WHERE r.strength = 'weak'
  AND coalesce(CASE WHEN a.id <> b.id THEN a.id < b.id END, elementId(a) < elementId(b))
WITH DISTINCT a, ours, b
WITH a, ours, b, [(b)-[:MEMBER_OF]-(c:Community) | c.id] AS listed
WHERE size(listed) > 0 AND none(name IN listed WHERE name IN ours)
WITH a, ours, b, COLLECT { UNWIND listed AS name RETURN DISTINCT name ORDER BY name } AS theirs
RETURN a.id AS source, b.id AS target, ours AS source_communities, theirs AS target_communities
ORDER BY size(ours) * size(theirs) DESC, source, target
LIMIT $limit
