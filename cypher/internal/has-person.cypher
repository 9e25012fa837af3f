// Whether a node has this id, as a number or as text.
RETURN EXISTS { MATCH (p:Person) WHERE p.id IN [$id, toString($id)] } AS found
