// A person's ties, the highest score first. `stc label --score` writes the scores.
// :param {id: 0, limit: 25}
MATCH (p:Person)-[r:KNOWS]-(q:Person)
WHERE p.id IN [$id, toString($id)] AND q <> p
// Mutual relationships are one tie.
WITH q, min(r.strength) AS strength, max(r.strength_score) AS score
RETURN q.id AS id, strength, score
ORDER BY score IS NULL, score DESC, strength, id
LIMIT $limit
