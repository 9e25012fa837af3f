// Up to $limit people whose id, of whatever type, matches $pattern as text. A missing id is ''.
MATCH (p:Person)
WITH p, toStringOrNull(coalesce(p.id, '')) AS text WHERE text =~ $pattern
WITH p, text LIMIT $limit
RETURN collect([elementId(p), text]) AS people
