// Whether any tie lacks a label. The CASE makes Neo4j read the relationships in the order in which
// they are stored, and look at the ends only of those without a label.
RETURN EXISTS {
  MATCH (a)-[r:KNOWS]->(b)
  WHERE CASE WHEN r.strength IN ['strong', 'weak'] THEN false
             ELSE a <> b AND (a:Person) = true AND (b:Person) = true END
} AS found
