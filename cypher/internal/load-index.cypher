// Indexes the ids, for the queries that start from one person, unless they have an index already.
CREATE INDEX IF NOT EXISTS FOR (a:Person) ON (a.id)
