// Drops those of the projections in $names that exist.
UNWIND $names AS name
CALL gds.graph.drop(name, false) YIELD graphName
RETURN count(*) AS dropped
