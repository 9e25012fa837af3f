// Whether a tie of one of $people lacks a label.
RETURN EXISTS {
  UNWIND $people AS person
  MATCH (a) WHERE elementId(a) = person
  MATCH (a)-[r:KNOWS]-(b)
  WHERE (NOT coalesce(r.strength, '') IN ['strong', 'weak']) = true AND a <> b AND (b:Person) = true
} AS found
