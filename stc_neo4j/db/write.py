"""Writes labels back, and takes them away again."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from neo4j import Transaction

from stc_neo4j.core.arrays import STRONG, UNLABELED, WEAK, Codes, Column, Floats, Indices, Longs
from stc_neo4j.db.claim import BATCH, Claim
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database, row
from stc_neo4j.db.nodes import Nodes
from stc_neo4j.db.read import FOREIGN, Rows, read_row_values, read_rows
from stc_neo4j.db.runs import Run, claim_run, leftovers, nobody_wrote
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError

ONE_TRANSACTION = 100_000
"""Up to this many labels are committed together, so that readers see all or none."""
_WORDS = (None, "strong", "weak")


def refuse_foreign_values(
    database: Database, selection: Selection, rows: Rows, runs: list[Run], *, confidence: bool
) -> None:
    """Raise if the run would write over values that are not ours."""
    name = selection.write_property
    count = int(np.count_nonzero(rows.stored == FOREIGN))
    problem = 'something other than "strong" or "weak"'
    if not count and confidence and "confidence_property" not in leftovers(runs, selection):
        name, problem = selection.confidence_property, "a value that `stc label` did not write"
        values = read_row_values(database, selection, rows, name)
        count = sum(value is not None for value in values)
    if count:
        raise InputError(
            f"The property {name!r} holds {problem} on {count:,} relationships. Choose another "
            "with --write-property, or replace those values for good with --overwrite."
        )


def write_labels(
    database: Database,
    selection: Selection,
    rows: Rows,
    runs: list[Run],
    *,
    codes: Codes,
    confidence: Floats | None,
    detected: Column | None,
    options: Mapping[str, Any],
    summary: Mapping[str, Any],
) -> int:
    """Store a run, and return how many labels changed. `runs` were read before `rows`.

    `codes` and `confidence` have an entry for each row, `detected` one for each node.
    """
    ours = {
        "confidence_property": None if confidence is None else selection.confidence_property,
        "detected_property": None if detected is None else selection.detected_property,
    }
    # Until the end the record names all that may be in the graph, so that `clear` can find it.
    named = leftovers(runs, selection) | {key: name for key, name in ours.items() if name}
    claim = claim_run(database, selection, options, method=options["method"], **named)
    named = _with_rivals(claim, selection, named)

    due = codes != rows.stored if nobody_wrote(runs, claim, selection) else True
    # Strong first: the stored strong ties then always include all of the old or all of the new.
    order = np.concatenate([np.flatnonzero((codes == code) & due) for code in (STRONG, WEAK)])
    size = ONE_TRANSACTION if len(order) <= ONE_TRANSACTION else BATCH
    if detected is not None:
        _set_on_nodes(claim, selection, rows.nodes, selection.detected_property, detected)
    written = _set_on_rows(claim, selection, rows, order, _WORDS, codes, size)
    if confidence is not None:
        shares, choice = np.unique(confidence, return_inverse=True)
        target = replace(selection, write_property=selection.confidence_property)
        _set_on_rows(claim, target, rows, np.flatnonzero(codes), shares.tolist(), choice)
    _remove(claim, selection, rows, {key: named[key] for key in named if not ours[key]})
    finished = json.dumps({**summary, "relationships_written": written})
    claim.update(write_finished=True, summary=finished, **ours)
    return written


def clear_labels(database: Database, run: Run, runs: list[Run]) -> int:
    """Remove a run's labels, what it wrote beside them, and its record."""
    selection = run.selection
    named = leftovers(runs, selection)
    claim = claim_run(database, selection, run.options, method=run.record["method"], **named)
    named = _with_rivals(claim, selection, named)
    rows = read_rows(database, selection)
    ours = (rows.stored != UNLABELED) & (rows.stored != FOREIGN) & (rows.sources != rows.targets)
    removed = _unset_on_rows(claim, selection, rows, np.flatnonzero(ours))
    _remove(claim, selection, rows, named)
    claim.finish_without_record()
    return removed


def _with_rivals(claim: Claim, selection: Selection, named: dict[str, str]) -> dict[str, str]:
    """Add what a run that began after our read has written."""
    complete = leftovers([Run(record) for record in claim.rivals], selection) | named
    if complete != named:
        claim.update(**complete)
    return complete


def _remove(claim: Claim, selection: Selection, rows: Rows, named: Mapping[str, str]) -> None:
    if name := named.get("confidence_property"):
        ties = np.flatnonzero(rows.sources != rows.targets)
        _unset_on_rows(claim, replace(selection, write_property=name), rows, ties)
    if name := named.get("detected_property"):
        _set_on_nodes(claim, selection, rows.nodes, name, np.full(len(rows.nodes), None, object))


def _unset_on_rows(claim: Claim, selection: Selection, rows: Rows, order: Longs) -> int:
    return _set_on_rows(claim, selection, rows, order, [None], np.zeros(len(rows), np.int8))


def _set_on_rows(
    claim: Claim,
    selection: Selection,
    rows: Rows,
    order: Longs,
    choices: Sequence[object],
    choice: Codes | Indices | Longs,
    size: int = BATCH,
) -> int:
    query, nodes = internal("write-ties", selection), rows.nodes

    def write(transaction: Transaction, part: slice) -> int:
        batch = order[part]
        sources, targets = rows.sources[batch], rows.targets[batch]
        (written,) = row(
            transaction,
            query,
            relationships=rows.internal_ids[batch].tolist(),
            sources=nodes.internal_ids[sources].tolist(),
            targets=nodes.internal_ids[targets].tolist(),
            sourceIds=nodes.id_values[sources].tolist(),
            targetIds=nodes.id_values[targets].tolist(),
            choices=list(choices),
            choice=choice[batch].tolist(),
        )
        return int(written)

    return claim.write_batches(f"Writing {selection.write_property}", len(order), write, size)


def _set_on_nodes(
    claim: Claim, selection: Selection, nodes: Nodes, name: str, values: Column
) -> None:
    query = internal("write-nodes", selection, property=name)

    def write(transaction: Transaction, part: slice) -> int:
        (written,) = row(
            transaction,
            query,
            nodes=nodes.internal_ids[part].tolist(),
            ids=nodes.id_values[part].tolist(),
            values=values[part].tolist(),
        )
        return int(written)

    claim.write_batches("Writing communities", len(nodes), write)
