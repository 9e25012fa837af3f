"""Writes labels back, and takes them away again."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from neo4j import Transaction

from stc_neo4j.core.arrays import STRONG, UNLABELED, WEAK, Codes, Column, Floats, Indices, Longs
from stc_neo4j.db.claim import BATCH, Claim
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database, TryAgain, row
from stc_neo4j.db.identity import NodeWatch, fingerprint, has_changed, same_relationships
from stc_neo4j.db.nodes import Nodes
from stc_neo4j.db.read import FOREIGN, Rows, read_row_values, read_rows
from stc_neo4j.db.runs import Run, claim_run, leftovers, nobody_wrote
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError
from stc_neo4j.wording import logger_for

log = logger_for(__name__)

ONE_TRANSACTION = 100_000
"""Up to this many labels are committed together, so that readers see all or none."""
_CODES = (("strong", STRONG), ("weak", WEAK))

Maps = Callable[[slice], list[dict[str, Any]]]


def refuse_foreign_values(
    database: Database, selection: Selection, rows: Rows, runs: list[Run], *, confidence: bool
) -> None:
    """Raise if the run would write over values that are not ours."""
    name = selection.write_property
    is_tie = rows.sources != rows.targets
    count = int(np.count_nonzero((rows.stored == FOREIGN) & is_tie))
    problem = 'something other than "strong" or "weak"'
    if not count and confidence and "confidence_property" not in leftovers(runs, selection):
        name, problem = selection.confidence_property, "a value that `stc label` did not write"
        values = read_row_values(database, selection, rows, name)
        count = sum(value is not None for value in values[is_tie])
    if count:
        raise InputError(
            f"The property {name!r} holds {problem} on {count:,} relationships. Choose another "
            "with --write-property, or replace those values for good with --overwrite."
        )
    own = int(np.count_nonzero((rows.stored != UNLABELED) & is_tie))
    if own and not any(run.shares_labels_with(selection) for run in runs):
        log.warning(
            "%s relationships hold labels that `stc label` did not write. They will be replaced, "
            "and `stc clear` cannot bring them back.",
            f"{own:,}",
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
) -> tuple[int, bool]:
    """Store a run. Returns how many labels were written, and whether the graph had changed.

    `runs` were read before `rows`. `codes` and `confidence` have an entry for each row, and
    `detected` one for each node.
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
    groups = [(word, np.flatnonzero((codes == code) & due)) for word, code in _CODES]
    total = sum(len(group) for _, group in groups)
    size = ONE_TRANSACTION if total <= ONE_TRANSACTION else BATCH
    if detected is not None:
        _set_detected(claim, selection, rows.nodes, detected)
    written = _set_on_rows(claim, selection, rows, groups, size)
    if confidence is not None:
        target = replace(selection, write_property=selection.confidence_property)
        due = (codes != UNLABELED) & (
            read_row_values(database, selection, rows, target.write_property) != confidence
        )
        shares = np.unique(confidence[due]).tolist()
        _set_on_rows(
            claim, target, rows, [(s, np.flatnonzero(due & (confidence == s))) for s in shares]
        )
    _remove(claim, selection, rows, {key: named[key] for key in named if not ours[key]})
    finished = json.dumps({**summary, "relationships_written": written})
    claim.update(write_finished=True, summary=finished, **ours)
    return written, written < total or has_changed(database, selection, rows)


def clear_labels(database: Database, run: Run, runs: list[Run]) -> int:
    """Remove a run's labels, what it wrote beside them, and its record."""
    selection = run.selection
    named = leftovers(runs, selection)
    claim = claim_run(database, selection, run.options, method=run.record["method"], **named)
    named = _with_rivals(claim, selection, named)
    rows = read_rows(database, selection)
    ours = (rows.stored != UNLABELED) & (rows.stored != FOREIGN) & (rows.sources != rows.targets)
    removed = _set_on_rows(claim, selection, rows, [(None, np.flatnonzero(ours))])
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
        _set_on_rows(claim, replace(selection, write_property=name), rows, [(None, ties)])
    if "detected_property" in named:
        _set_detected(claim, selection, rows.nodes, np.full(len(rows.nodes), None, object))


def _set_on_rows(
    claim: Claim,
    selection: Selection,
    rows: Rows,
    groups: Sequence[tuple[object, Longs]],
    size: int = BATCH,
) -> int:
    """Give each group of rows its value, in order. Returns how many rows were still there."""
    query = internal("write-ties", selection)
    starts = np.cumsum([0, *(len(group) for _, group in groups)])
    total, has_surprised = int(starts[-1]), False

    def write(transaction: Transaction, part: slice) -> int:
        nonlocal has_surprised
        written, same = 0, watch.same()
        for (value, group), start in zip(groups, starts, strict=False):
            batch = group[max(0, part.start - start) : max(0, part.stop - start)]
            if len(batch) == 0:
                continue
            batch = batch[same[rows.sources[batch]] & same[rows.targets[batch]]]
            if has_surprised:
                batch = batch[same_relationships(transaction, selection, rows, batch)]
            # A read that saw a relationship twice has two rows for it.
            ids, first = np.unique(rows.internal_ids[batch], return_index=True)
            found = row(transaction, query, relationships=ids.tolist(), value=value)
            if found != [fingerprint(rows, batch[first])]:
                has_surprised = True
                raise TryAgain
            written += len(ids)
        return written

    with NodeWatch(claim.database, selection, rows.nodes) as watch:
        return claim.write_batches(f"Writing {selection.write_property}", total, write, size)


def set_on_nodes(
    claim: Claim, selection: Selection, nodes: Nodes, positions: Longs | Indices, maps: Maps
) -> None:
    """`maps` gives the properties for a slice of `positions`."""

    def write(transaction: Transaction, part: slice) -> int:
        same = watch.same()[positions[part]]
        ids = nodes.internal_ids[positions[part][same]].tolist()
        row(
            transaction,
            internal("write-nodes"),
            nodes=ids,
            properties=list(compress(maps(part), same)),
        )
        return len(ids)

    with NodeWatch(claim.database, selection, nodes) as watch:
        claim.write_batches("Writing to nodes", len(positions), write)


def _set_detected(claim: Claim, selection: Selection, nodes: Nodes, values: Column) -> None:
    name, everybody = selection.detected_property, np.arange(len(nodes))
    set_on_nodes(claim, selection, nodes, everybody, lambda part: [{name: v} for v in values[part]])
