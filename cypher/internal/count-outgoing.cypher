// The number of relationships that start at a label. Neo4j's count store has it only if the far
// end has no label, so it may include relationships that leave the selection.
MATCH (:Person)-[r:KNOWS]->()
RETURN count(r) AS relationships
