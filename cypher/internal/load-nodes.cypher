// Makes a node for each of $ids. The caller has checked that none of them exists.
UNWIND range(0, size($ids) - 1) AS i
CREATE (a:Person)
SET a += coalesce($properties[i], {}), a.id = $ids[i]
RETURN collect(id(a)) AS nodes
