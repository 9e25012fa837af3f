"""Deletes a selection, for `load --replace`."""

from functools import partial

from neo4j import Transaction

from stc_neo4j import progress
from stc_neo4j.core.arrays import Longs
from stc_neo4j.db.claim import BATCH, Claim
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database, row
from stc_neo4j.db.nodes import read_nodes
from stc_neo4j.db.runs import read_runs
from stc_neo4j.db.selection import Selection
from stc_neo4j.db.write import clear_labels

_NODES_A_PAGE = 5_000
_QUERIES = ("unload-ties", "unload-memberships", "unload-nodes")


def unload(database: Database, claim: Claim, selection: Selection) -> None:
    """Delete the ties, the memberships, the nodes that nothing else needs, and the runs on them."""
    ids = read_nodes(database, selection).internal_ids

    def delete(query: str, centres: Longs, transaction: Transaction, limit: int) -> int:
        labels = list(selection.node_labels)
        return int(row(transaction, query, centres=centres.tolist(), labels=labels, limit=limit)[0])

    with progress.task("Deleting", len(_QUERIES) * len(ids)) as advance:
        for name in _QUERIES:
            for start in range(0, len(ids), _NODES_A_PAGE):
                page = ids[start : start + _NODES_A_PAGE]
                work = partial(delete, internal(name, selection), page)
                limit = deleted = 0
                while deleted == limit:
                    limit, deleted = claim.write_some(BATCH, work)
                advance(len(page))
    runs = read_runs(database)
    for run in runs:
        if (run.selection.node_labels, run.selection.rel_types) == (
            selection.node_labels,
            selection.rel_types,
        ):
            clear_labels(database, run, runs)
