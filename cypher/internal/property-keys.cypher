// The properties of some of the selected nodes and relationships, for error messages.
RETURN COLLECT {
         MATCH (a:Person) WITH a LIMIT 10000 UNWIND keys(a) AS key RETURN DISTINCT key
       } AS ofNodes,
       COLLECT {
         MATCH (:Person)-[r:KNOWS]->(:Person) WITH r LIMIT 10000
         UNWIND keys(r) AS key RETURN DISTINCT key
       } AS ofTies
