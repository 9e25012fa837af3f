// The communities among $centres. One without an id goes by its name, or by Neo4j's id for it.
UNWIND $centres AS i
MATCH (c) WHERE id(c) = i AND (c:Community) = true
RETURN collect(i) AS nodes, collect(coalesce(c['id'], c['name'], elementId(c))) AS names
