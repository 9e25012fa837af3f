// Whether any tie lacks a label. It stops at the first one.
RETURN EXISTS {
  MATCH (a:Person)-[r:KNOWS]->(b:Person)
  WHERE NOT coalesce(r.strength, '') IN ['strong', 'weak'] AND a <> b
} AS found
