"""The best labeling that can be found in the time, and a proof of how good it is."""

from stc_neo4j.methods.exact.method import exact, require_solver

__all__ = ["exact", "require_solver"]
