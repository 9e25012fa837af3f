"""Visits all the nodes of a selection in transactions that fit the server's time limit."""

import numpy as np

from stc_neo4j.core.arrays import Longs
from stc_neo4j.db.connection.database import Database, row
from stc_neo4j.db.connection.failures import TooLarge
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.reading.paging import even_pages, read_pages
from stc_neo4j.db.selection import Selection

_IDS_A_BLOCK = 1024

_Run = tuple[int, int]
"""The first and the last of some consecutive internal ids."""


def candidate_ids(database: Database, selection: Selection) -> Longs:
    """Sorted internal ids that include those of all nodes with one of the selection's labels.

    Others can be among them, so a query over them must check each node.
    """
    labeled = Selection(selection.node_labels)
    query = internal("node-runs", labeled)
    try:
        runs = _runs(*database.reading(lambda tx: row(tx, query, size=_IDS_A_BLOCK), patient=False))
    except TooLarge:
        runs = _runs_by_blocks(database, labeled)
    ranges = [np.arange(first, last + 1) for first, last in sorted(runs)]
    return np.concatenate([np.empty(0, np.int64), *ranges])


def sum_over_nodes(
    database: Database, selection: Selection, name: str, description: str, rows: int = 0
) -> int:
    """Add up the query `name` over all pages of nodes, which have about `rows` relationships.

    For each page of $centres, the query returns a list of one number.
    """
    pages = even_pages(candidate_ids(database, selection), rows)
    return sum(read_pages(database, internal(name, selection), pages, sum, description))


def _runs_by_blocks(database: Database, labeled: Selection) -> list[_Run]:
    """Find the runs by trying every id from the labels' lowest to their highest.

    That is slower than a scan of the labels, but Cypher cannot resume such a scan halfway.
    """
    bounds = [
        bound // _IDS_A_BLOCK
        for label in labeled.node_labels
        for bound in database.read(internal("node-bounds", Selection((label,))))[0]
    ]
    blocks = np.arange(min(bounds, default=0), max(bounds, default=-1) + 1)
    pages = even_pages(blocks, len(blocks) * _IDS_A_BLOCK)
    query = internal("node-runs-in-blocks", labeled)
    found = read_pages(database, query, pages, _runs, "Finding nodes", size=_IDS_A_BLOCK)
    return [run for page in found for run in page]


def _runs(firsts: list[int], lasts: list[int]) -> list[_Run]:
    return list(zip(firsts, lasts, strict=True))
