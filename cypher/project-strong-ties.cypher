// Projects everybody, with the strong ties only, as an undirected graph in Graph Data Science.
// :param {name: 'strong'}
MATCH (a:Person)
OPTIONAL MATCH (a)-[r:KNOWS]-(b:Person)
WHERE r.strength = 'strong' AND elementId(a) < elementId(b)
WITH DISTINCT a, b
WITH gds.graph.project($name, a, b, {}, {undirectedRelationshipTypes: ['*']}) AS graph
RETURN graph.graphName AS name, graph.nodeCount AS nodes, graph.relationshipCount / 2 AS ties
