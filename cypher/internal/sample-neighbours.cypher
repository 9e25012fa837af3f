// For each of $centres, its number of relationships of one type and direction, and the nodes with
// $label that the first $most lead to. Neo4j stores a hub's count, so a hub costs no more.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i
RETURN collect(CASE WHEN $outgoing
  THEN [i, COUNT { (a)-[:KNOWS]->() }, COLLECT {
    MATCH (a)-[:KNOWS]->(b) WITH b LIMIT $most WHERE $label IN labels(b) RETURN id(b)
  }]
  ELSE [i, COUNT { (a)<-[:KNOWS]-() }, COLLECT {
    MATCH (a)<-[:KNOWS]-(b) WITH b LIMIT $most WHERE $label IN labels(b) RETURN id(b)
  }]
END) AS nodes
