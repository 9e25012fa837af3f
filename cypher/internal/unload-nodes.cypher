// Deletes the nodes among $centres that are no part of anything outside the selection.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
  AND all(label IN labels(a) WHERE label IN $labels) AND NOT EXISTS { (a)--() }
WITH a LIMIT $limit
DELETE a
RETURN count(*) AS deleted
