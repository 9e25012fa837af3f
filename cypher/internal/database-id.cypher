// Changes when a database is copied or imported, which also gives everything new internal ids.
CALL db.info() YIELD id
RETURN id
