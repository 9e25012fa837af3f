// The selected nodes among $centres. collect() drops nulls, so a missing id becomes ''.
// In every batched query, "= true" keeps the planner from scanning a label or type that its
// statistics take for small: a cached plan like that makes each batch scan the whole graph.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
RETURN collect(i) AS nodes, collect(coalesce(a.id, '')) AS ids
