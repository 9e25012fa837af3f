// Answered from the count store when there is one label and one type, which is why the far end
// has no label: the result may include relationships that leave the selection.
MATCH (:Person)-[r:KNOWS]->()
RETURN count(r) AS relationships
