"""From the bytes of a file to rows or a graph, with a module for each format."""
