// A GDS graph from our own numbering of the ties, so that the communities found do not depend on
// Neo4j's internal ids, and mutual relationships count once.
UNWIND range(0, size($lows) - 1) AS i
RETURN gds.graph.project($name, $lows[i], $highs[i], {},
                         {undirectedRelationshipTypes: ['*'], readConcurrency: 1})
