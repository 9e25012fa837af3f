// Up to $most relationships of each of $centres that lead to a node with $label, with their
// properties. Of values other than numbers, only the labels that `stc label` writes are sent.
UNWIND $centres AS i
MATCH (a) WHERE id(a) = i
RETURN collect(COLLECT {
  MATCH (a)-[r:KNOWS]-(b) WITH a, r, b LIMIT $most WHERE $label IN labels(b) AND a <> b
  RETURN [id(r), id(startNode(r)), id(endNode(r)), [key IN keys(r) | [key, CASE
    WHEN r[key] IS :: INTEGER | FLOAT OR r[key] IN ['strong', 'weak'] THEN r[key]
  END]]]
}) AS relationships
