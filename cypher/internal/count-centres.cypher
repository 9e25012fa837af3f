// The number of selected nodes among $centres.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i AND (a:Person) = true
RETURN [count(a)] AS nodes
