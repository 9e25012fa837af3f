// The communities among $centres. db/cypher.py spells out what their name is.
UNWIND $centres AS i
MATCH (c) WHERE id(c) = i AND (c:Community) = true
RETURN collect(i) AS nodes, collect(c.community_name) AS names
