"""Community detection in Graph Data Science."""
