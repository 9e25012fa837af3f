// The relationships of the type whose ids are in $centres. A weight that is no number becomes NaN.
UNWIND $centres AS i
MATCH (a)-[r]->(b) WHERE id(r) = i AND (r:KNOWS) = true
RETURN collect(i) AS relationships, collect(id(a)) AS sources, collect(id(b)) AS targets,
       collect(CASE WHEN r.weight IS :: INTEGER NOT NULL | FLOAT NOT NULL THEN r.weight
                    ELSE 0.0 / 0.0 END) AS weights
