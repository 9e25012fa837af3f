// How many relationships a type has, and which labels the first $sample of them join: for each
// pair of labels, how often, and some of the nodes at each end.
MATCH ()-[r:KNOWS]->()
WITH count(r) AS relationships
RETURN relationships, COLLECT {
  MATCH (a)-[:KNOWS]->(b) WITH a, b LIMIT $sample
  UNWIND labels(a) AS one UNWIND labels(b) AS other
  WITH one, other, count(*) AS seen,
       collect(DISTINCT id(a)) AS starts, collect(DISTINCT id(b)) AS ends
  RETURN [one, other, seen, starts[..$examples], ends[..$examples]]
} AS joins
