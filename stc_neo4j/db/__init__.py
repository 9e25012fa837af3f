"""Everything that speaks to Neo4j. The queries themselves are the files in cypher/."""
