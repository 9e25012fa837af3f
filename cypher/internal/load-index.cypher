// For the queries that start from one person. Does nothing if an index or constraint serves.
CREATE INDEX IF NOT EXISTS FOR (a:Person) ON (a.id)
