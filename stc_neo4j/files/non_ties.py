"""Rows that stand for no tie: an end is a marker such as NA, or a column says "no" with a 0.

Such rows are left out only if the user asks, since NA may be a name and 0 a weight.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from stc_neo4j.core.arrays import Column, Flags
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.headers import find_name, names_a_tie, names_a_weight
from stc_neo4j.files.values import as_argument
from stc_neo4j.wording import listed, logger_for, shown

log = logger_for(__name__)

_SAMPLE_ROWS = 10_000
_NO = {0, "0", "no", "n", "false"}
_YES = {1, "1", "yes", "y", "true"}


def without_markers(
    network: RawNetwork, markers: Collection[str], name: str, *, keep_nodes: bool
) -> RawNetwork:
    """The network without the rows that have one of the markers as an end."""
    is_marker = np.isin(network.ids, np.array(list(markers), network.ids.dtype))
    dropped = is_marker[network.sources] | is_marker[network.targets]
    log.info("%s: %d rows with a missing id were left out.", name, dropped.sum())
    network = _with_rows(network, ~dropped)
    if keep_nodes:
        return network
    renumbered = (np.cumsum(~is_marker) - 1).astype(np.int32)
    return replace(
        network,
        ids=network.ids[~is_marker],
        sources=renumbered[network.sources],
        targets=renumbered[network.targets],
        node_columns={key: column[~is_marker] for key, column in network.node_columns.items()},
    )


def without_zeros(network: RawNetwork, wanted: str | int, name: str) -> RawNetwork:
    """The network without the rows that have 0, false or no in a column. Their nodes stay."""
    names = list(network.row_columns)
    position = find_name(names, str(wanted))
    if position is None and (position := find_name(names, f"column_{wanted}")) is None:
        raise InputError(
            f"{name} has no column {shown(wanted)} for --skip-zero. "
            f"Beside the ids it has: {listed(names)}."
        )
    dropped = _among(network.row_columns[names[position]], _NO)
    log.info("%s: %d rows with 0 in %s were left out.", name, dropped.sum(), shown(names[position]))
    return _with_rows(network, ~dropped)


def warn_of_zeros(network: RawNetwork, name: str) -> None:
    """Warn if a column seems to say that some of the listed pairs have no tie."""
    rows, pairs = len(network.sources), len(network.ids) * (len(network.ids) - 1) // 2
    for key, column in network.row_columns.items():
        is_weight = names_a_weight(key) or [*network.row_columns] in (["column_1"], ["column_3"])
        # A roster lists every pair once, or once in each direction.
        is_roster = 0.8 * pairs <= rows <= len(network.ids) ** 2 and pairs > 3
        if not (is_weight or is_roster or names_a_tie(key)):
            continue
        sample = column[:: -(-rows // _SAMPLE_ROWS)]
        zeros = _among(sample, _NO)
        # Times may start at 0, but then they only rise.
        if not zeros.any() or (len(set(map(str, sample))) > 2 and not zeros[zeros.sum() :].any()):
            continue
        is_binary = (zeros | _among(sample, _YES)).all()
        if is_weight:
            # Among few of all pairs, a weight of 0 is more likely a tie that saw no activity.
            is_likely = 2 * rows >= pairs and (is_binary or zeros.mean() >= 0.1)
        else:
            is_only = is_roster and len(network.row_columns) == 1
            is_likely = is_binary or names_a_tie(key) or (is_only and zeros.mean() >= 0.25)
        if is_likely or is_weight:
            (log.warning if is_likely else log.info)(
                "%s: %s is 0 or no on %d of %d rows, and each was read as a tie. "
                "If that means no tie, pass --skip-zero %s.",
                *(name, shown(key), _among(column, _NO).sum(), rows),
                as_argument(key),
            )
            return


def _among(column: Column, values: set[object]) -> Flags:
    if column.dtype != object:
        return np.isin(column, [value for value in values if isinstance(value, int)])
    cells = (cell.lower() if isinstance(cell, str) else cell for cell in column)
    return np.fromiter(
        (not isinstance(cell, list) and cell in values for cell in cells), np.bool_, len(column)
    )


def _with_rows(network: RawNetwork, keep: Flags) -> RawNetwork:
    positions = np.flatnonzero(keep).astype(np.int32)
    return replace(
        network,
        sources=network.sources[keep],
        targets=network.targets[keep],
        row_columns={key: column[keep] for key, column in network.row_columns.items()},
        row_positions=positions if network.row_positions is None else network.row_positions[keep],
    )
