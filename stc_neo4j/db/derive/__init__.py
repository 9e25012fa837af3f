"""Makes ties between people whom a user's Cypher pattern joins through other nodes."""
