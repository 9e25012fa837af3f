// The projections on this server whose names begin with $prefix.
CALL gds.graph.list() YIELD graphName WHERE graphName STARTS WITH $prefix
RETURN collect(graphName) AS names
