// Wedges, explicit: each open wedge u-v-w once, from the end u with the lower internal id.
// The $centres of a page are those ends. DISTINCT makes mutual relationships one tie.
UNWIND $centres AS i
MATCH (u) WHERE id(u) = i
WITH i, COLLECT { MATCH (u)-[:KNOWS]-(v) WHERE (v:Person) = true AND v <> u RETURN DISTINCT v } AS middles
WITH i, middles, [v IN middles | id(v)] AS neighbours
UNWIND middles AS v
UNWIND COLLECT {
  MATCH (v)-[:KNOWS]-(w)
  WHERE id(w) > i AND id(w) % $parts = $part AND NOT id(w) IN neighbours AND (w:Person) = true
  RETURN DISTINCT id(w)
} AS far
WITH i, id(v) AS middle, far LIMIT $limit
RETURN collect(i) AS ones, collect(middle) AS middles, collect(far) AS others
