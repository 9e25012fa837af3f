// Fails unless Graph Data Science runs inside the server.
RETURN gds.version() AS version
