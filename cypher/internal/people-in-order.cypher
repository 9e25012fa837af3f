// $people with their numbers of ties, in the order in which core/graph.py numbers equal ids.
UNWIND $people AS person
MATCH (p) WHERE elementId(p) = person
WITH p, COUNT { MATCH (p)-[:KNOWS]-(q:Person) WHERE q <> p RETURN DISTINCT q } AS ties
ORDER BY ties = 0, ties, id(p)
WITH collect(elementId(p)) AS people, collect(ties) AS ties, collect(p) AS found
RETURN people, ties, [p IN found[..$limit] | properties(p)] AS properties
