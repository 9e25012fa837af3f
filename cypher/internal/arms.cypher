// Wedges, grouped: a centre and its d arms stand for d(d-1)/2 of them. Only outgoing arms are
// sent, since each is also an incoming arm of its far end. Lists cost far less than rows.
// A stored label is 0 (none), 1 (strong), 2 (weak) or 3 (something else).
// $parts and $part share out the arms of a centre that has too many for one page.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i
MATCH (a)-[r:KNOWS]->(b)
WHERE id(r) % $parts = $part AND (b:Person) = true
WITH i, id(r) AS relationship, id(b) AS far, r.strength AS stored LIMIT $limit
RETURN collect(relationship) AS relationships, collect(i) AS centres, collect(far) AS ends,
       collect(CASE WHEN stored IS NULL THEN 0
                    WHEN stored = 'weak' THEN 2
                    WHEN stored = 'strong' THEN 1
                    ELSE 3 END) AS labels
