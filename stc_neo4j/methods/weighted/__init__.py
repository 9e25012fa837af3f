"""Algorithm 1 with a worth on each tie, so that measured interaction counts."""

from stc_neo4j.methods.weighted.keep import keep_weighted
from stc_neo4j.methods.weighted.method import weighted

__all__ = ["keep_weighted", "weighted"]
