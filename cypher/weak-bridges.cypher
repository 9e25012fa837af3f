// Weak ties between members who share no community, those that link the most communities first.
// :param {limit: 25}
MATCH (a:Person)
UNWIND [(a)-[:MEMBER_OF]-(c:Community) | c] AS community
WITH a, collect(DISTINCT community) AS ours
MATCH (a)-[r:KNOWS]-(b:Person)
// Each tie once, from the end with the lower id. Ids that do not compare go by Neo4j's own.
WHERE r.strength = 'weak'
  AND coalesce(CASE WHEN a.id <> b.id THEN a.id < b.id END, elementId(a) < elementId(b))
WITH a, ours, b, [(b)-[:MEMBER_OF]-(c:Community) | c] AS listed
WHERE none(community IN listed WHERE community IN ours)
UNWIND listed AS community
WITH a, ours, b, collect(DISTINCT community) AS theirs
WITH a.id AS source, b.id AS target, ours, theirs
ORDER BY size(ours) * size(theirs) DESC, source, target
LIMIT $limit
RETURN source, target,
  COLLECT { UNWIND ours AS community RETURN community.id AS name ORDER BY name } AS source_communities,
  COLLECT { UNWIND theirs AS community RETURN community.id AS name ORDER BY name } AS target_communities
ORDER BY size(source_communities) * size(target_communities) DESC, source, target
