"""Lists internal ids to read pages from, where there may be no label to go by."""

import numpy as np

from stc_neo4j.core.arrays import Longs
from stc_neo4j.db.connection.database import Database
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.reading.paging import longs
from stc_neo4j.db.reading.scans import candidate_ids
from stc_neo4j.db.selection import Selection, name_set

_IDS_A_BLOCK = 1024


def nodes_with_any(database: Database, labels: list[str]) -> Longs:
    """Sorted ids that include those of the nodes with one of the labels, or of all nodes."""
    if labels:
        return candidate_ids(database, Selection(name_set(labels)))
    return ids_in_runs(database, internal("derive-node-runs"))


def ids_in_runs(database: Database, query: str) -> Longs:
    """The sorted ids of a query that returns the first and the last id in each block of $size."""
    runs = sorted(zip(*database.read(query, size=_IDS_A_BLOCK), strict=True))
    return np.concatenate([longs([]), *(np.arange(first, last + 1) for first, last in runs)])
