// "community" or "enterprise", for each part of the server.
CALL dbms.components() YIELD edition
RETURN edition
