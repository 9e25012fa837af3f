"""Algorithm 1 of Rozenshtein, Tatti and Gionis (2017)."""

from stc_neo4j.methods.greedy.method import greedy

__all__ = ["greedy"]
