"""Sets properties on relationships and nodes that were read, in batches, and on nothing else."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np
from neo4j import Transaction

from stc_neo4j.core.arrays import Floats, Indices, Longs
from stc_neo4j.db.connection.database import TryAgain, row
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.reading.nodes import Nodes
from stc_neo4j.db.reading.rows import Rows
from stc_neo4j.db.selection import Selection
from stc_neo4j.db.writing.claim import BATCH, Claim
from stc_neo4j.db.writing.identity import NodeWatch, fingerprint, same_relationships

Group = tuple[str | Floats | None, Longs | Indices]
"""A value and the rows that get it. An array has a value for every row, and None removes it."""

_NEAR_END = 0.9


def set_on_rows(
    claim: Claim,
    selection: Selection,
    rows: Rows,
    groups: Sequence[Group],
    size: int = BATCH,
    near_end: Callable[[], object] = lambda: None,
) -> int:
    """Set the selection's property on each group in turn. Returns how many rows were found.

    `near_end` is called before each transaction in the last tenth of the rows.
    """
    whole = selection.unfiltered  # Users' Cypher runs in no transaction that writes.
    starts = np.cumsum([0, *(len(group) for _, group in groups)])
    total, has_surprised = int(starts[-1]), False

    def write(transaction: Transaction, part: slice) -> int:
        nonlocal has_surprised
        if part.start >= _NEAR_END * total:
            near_end()
        written, same = 0, watch.same()
        for (value, group), start in zip(groups, starts, strict=False):
            batch = group[max(0, part.start - start) : max(0, part.stop - start)].astype(np.int64)
            if len(batch) == 0:
                continue
            batch = batch[same[rows.sources[batch]] & same[rows.targets[batch]]]
            if has_surprised:
                batch = batch[same_relationships(transaction, whole, rows, batch)]
            # A read that saw a relationship twice has two rows for it.
            ids, first = np.unique(rows.internal_ids[batch], return_index=True)
            name, sent = "write-ties", value
            if isinstance(value, np.ndarray):
                name, sent = "write-numbers", value[batch[first]].tolist()
            found = row(transaction, internal(name, whole), relationships=ids.tolist(), value=sent)
            if found != [fingerprint(rows, batch[first])]:
                has_surprised = True
                raise TryAgain
            written += len(ids)
        return written

    with NodeWatch(claim.database, selection, rows.nodes) as watch:
        return claim.write_batches(f"Writing {selection.write_property}", total, write, size)


def set_on_nodes(
    claim: Claim,
    selection: Selection,
    nodes: Nodes,
    positions: Longs | Indices,
    maps: Callable[[slice], list[dict[str, Any]]],
) -> None:
    """Set properties on the nodes at `positions`. `maps` gives them for a slice of `positions`."""

    def write(transaction: Transaction, part: slice) -> int:
        same = watch.same()[positions[part]]
        ids = nodes.internal_ids[positions[part][same]].tolist()
        properties = list(compress(maps(part), same))
        row(transaction, internal("write-nodes"), nodes=ids, properties=properties)
        return len(ids)

    with NodeWatch(claim.database, selection, nodes) as watch:
        claim.write_batches("Writing to nodes", len(positions), write)
