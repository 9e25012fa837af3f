// Whether a tie inside $community lacks a label. db/queries/spelling.py rewrites it as it does backbone.
RETURN EXISTS {
  MATCH (a:Person)
  UNWIND [(a)-[:MEMBER_OF]-(c:Community) | c] AS community
  WITH a, community WHERE community.id IN [$community, toString($community)]
  MATCH (a)-[r:KNOWS]->(b:Person)
  WHERE NOT coalesce(r.strength, '') IN ['strong', 'weak'] AND a <> b
    AND community IN [(b)-[:MEMBER_OF]-(c:Community) | c]
} AS found
