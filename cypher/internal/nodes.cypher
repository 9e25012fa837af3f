// The selected nodes among $centres. collect() drops nulls, so a missing id becomes ''.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND a:Person
RETURN collect(i) AS nodes, collect(coalesce(a.id, '')) AS ids
