// A person's weak neighbours.
// :param {id: 0}
MATCH (p:Person)-[r:KNOWS]-(q:Person)
WHERE p.id IN [$id, toString($id)] AND r.strength = 'weak' AND q <> p
// Mutual relationships are one tie.
WITH DISTINCT q
RETURN q.id AS id
ORDER BY id
