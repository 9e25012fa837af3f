// What a message can name each of $nodes by, in their order.
UNWIND $nodes AS i
MATCH (a) WHERE id(a) = i
RETURN collect([i, elementId(a), labels(a), properties(a)]) AS nodes
