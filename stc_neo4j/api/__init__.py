"""What the commands do, as functions. The public ones are named in `stc_neo4j`."""
