"""The local search that refine, keep and exact share."""
