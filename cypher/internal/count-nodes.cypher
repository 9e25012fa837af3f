// The number of nodes with one label, which Neo4j keeps in its count store.
MATCH (a:Person)
RETURN count(a) AS nodes
