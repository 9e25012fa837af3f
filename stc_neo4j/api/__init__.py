"""The public functions. Each opens a source, reads, solves and writes."""
