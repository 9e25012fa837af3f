// The number of violations, in Cypher alone: two strong ties whose far ends have no tie.
MATCH (v:Person)
WITH COLLECT {
  MATCH (v)-[r:KNOWS]-(u:Person) WHERE r.strength = 'strong' AND u <> v RETURN DISTINCT u
} AS strong
UNWIND range(0, size(strong) - 2) AS i
WITH strong[i] AS a, strong[i + 1..] AS later
UNWIND later AS b
// A weak tie closes a wedge as well as a strong one.
WITH a, b WHERE NOT EXISTS { (a)-[:KNOWS]-(b) }
RETURN count(*) AS violations
