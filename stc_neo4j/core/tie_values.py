"""Properties of relationships that users supply, as one value for each tie."""

import numpy as np

from stc_neo4j.core.arrays import STRONG, UNLABELED, WEAK, Codes, Column, Floats
from stc_neo4j.core.labeling import row_codes, tie_marks
from stc_neo4j.core.network import Network
from stc_neo4j.errors import InputError


def tie_numbers(network: Network, name: str, flag: str) -> Floats:
    """The sum over each tie's relationships of a numeric property; NaN where none has it."""
    column = network.raw.row_columns[name]
    if column.dtype == object:
        for row, value in enumerate(column):
            if value is not None and not isinstance(value, int | float):
                raise _bad_value(network, column, row, f"{flag} {name!r} must hold numbers")
    values = column.astype(np.float64)
    known = ~np.isnan(values) & (network.row_tie >= 0)
    if not known.any():
        raise InputError(f"No tie has a number in {name!r}. Check the spelling after {flag}.")
    # A float sum depends on the order of its terms, and labels must not depend on that of rows.
    rows = np.flatnonzero(known)
    if len(network.row_tie) > network.tie_count:
        rows = rows[np.argsort(values[rows])]
    sums = np.bincount(network.row_tie[rows], values[rows], minlength=network.tie_count)
    return np.where(tie_marks(network, known), sums, np.nan)


def tie_weights(network: Network, name: str) -> Floats:
    """The weight of each tie as methods take it: -inf, the lightest, where it has none."""
    largest = np.finfo(np.float64).max
    weights: Floats = tie_numbers(network, name, "--weight-property").clip(-largest, largest)
    weights[np.isnan(weights)] = -np.inf
    return weights


def stored_numbers(network: Network, column: Column) -> Floats | None:
    """Each tie's confidence or score from a column that has it on every row, or None if empty."""
    if column.dtype == object:
        column = np.array([v if type(v) in (int, float) else np.nan for v in column], np.float64)
    values = np.full(network.tie_count + 1, np.nan)  # The last entry takes the self-loops.
    known = ~np.isnan(column)
    values[network.row_tie[known]] = column[known]
    return None if np.isnan(values[:-1]).all() else values[:-1]


def tie_pins(network: Network, name: str) -> Codes:
    """The pin of each tie: STRONG or WEAK if any of its relationships has one, else UNLABELED."""
    column = network.raw.row_columns[name]
    rows = row_codes(column)
    for row in np.flatnonzero(rows == UNLABELED):
        value = column[row]
        if value is not None and value == value and value != "":
            problem = f'--pin-property {name!r} must hold "strong", "weak" or nothing'
            raise _bad_value(network, column, int(row), problem)
    strong, weak = tie_marks(network, rows == STRONG), tie_marks(network, rows == WEAK)
    if (strong & weak).any():
        one, other = network.tie_ids(int(np.argmax(strong & weak)))
        raise InputError(
            f"The tie {one!r}-{other!r} is pinned both strong and weak in {name!r}. Remove one pin."
        )
    return (strong * STRONG + weak * WEAK).astype(np.int8)


def _bad_value(network: Network, column: Column, row: int, problem: str) -> InputError:
    raw = network.raw
    one, other = str(raw.ids[raw.sources[row]]), str(raw.ids[raw.targets[row]])
    value = column[row : row + 1].tolist()[0]
    return InputError(f"{problem}, but {one!r}-{other!r} has {value!r:.60}. Correct or remove it.")
