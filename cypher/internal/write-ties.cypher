// Sets the property to $choices[$choice[i]], which removes it if that is null. Neo4j reuses
// internal ids, so a relationship must still have its type and both of the ends that were read.
UNWIND range(0, size($relationships) - 1) AS i
MATCH (a)-[r:KNOWS]->(b)
WHERE id(r) = $relationships[i] AND id(a) = $sources[i] AND id(b) = $targets[i]
  AND coalesce(a.id, '') = $sourceIds[i] AND coalesce(b.id, '') = $targetIds[i]
WITH r, $choices[$choice[i]] AS value
WHERE NOT coalesce(r.strength = value, r.strength IS NULL AND value IS NULL)
SET r.strength = value
RETURN count(r) AS written
