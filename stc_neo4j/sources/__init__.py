"""Where networks and labels come from, and go to: Neo4j, files and Python objects."""
