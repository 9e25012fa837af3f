// How many relationships a type has, and which labels a sample of them joins.
MATCH ()-[r:KNOWS]->()
WITH count(r) AS relationships
RETURN relationships, COLLECT {
  MATCH (a)-[:KNOWS]->(b) WITH a, b LIMIT $sample
  UNWIND labels(a) AS one UNWIND labels(b) AS other
  WITH one, other, count(*) AS seen
  RETURN [one, other, seen]
} AS joins
