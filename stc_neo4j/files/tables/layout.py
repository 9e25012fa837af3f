"""Finding the table in a grid: below titles, among comments, with or without a header."""

import logging
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.grid import (
    NUMBER,
    SPREADSHEET_ERROR,
    ArrowArray,
    Grid,
    flags,
    is_number,
    matches,
)
from stc_neo4j.files.formats.input_file import MAX_BYTES
from stc_neo4j.files.tables.table import Table, checked_names, numbered
from stc_neo4j.wording import listed, logger_for

log = logger_for(__name__)

HeaderTest = Callable[[Grid, int], bool]
"""Whether the names in this row of the grid show it to be the header."""

MAX_TITLE_ROWS = 30
MAX_COLUMNS = 1 << 14


def find_header(grid: Grid, is_header: HeaderTest) -> int | None:
    candidates = np.flatnonzero(grid.first(MAX_TITLE_ROWS).widths <= MAX_COLUMNS).tolist()
    return next((row for row in candidates if is_header(grid, row)), None)


def from_grid(
    grid: Grid,
    is_header: HeaderTest,
    starts_with_header: Callable[[Grid], bool],
    *,
    advice: str = "",
) -> Table:
    """`starts_with_header` decides where no row has names that `is_header` knows."""
    found = find_header(grid, is_header)
    if found is None:
        grid = _without_comments(grid, 0)
    titles = _count_titles(grid) if found is None else found
    _report_titles(grid, titles, sure=found is not None)
    grid = grid.after(titles)
    if not len(grid):
        raise InputError(f"{grid.name} has no rows.")
    if found is None and not starts_with_header(grid):
        width = Counter(map(len, grid.head())).most_common(1)[0][0]
        width = width if grid.delimiter else int(grid.widths.max())
        return _tabulate(grid, [""] * width, headed=False, advice=advice)
    header = grid.row(0)
    body = _without_comments(grid.after(1), len(header))
    return _tabulate(_without_repeats(body, header), header, headed=True, advice=advice)


def _without_comments(grid: Grid, width: int) -> Grid:
    """Tell "#comment" from a row that starts with a hashtag: by its length, or among numbers."""
    if grid.verbatim or not grid.delimiter:
        return grid
    first = grid.column(0)
    marked = flags(pc.starts_with(first, "#")) | flags(pc.starts_with(first, "%"))
    if marked.any():
        marked &= ~matches(first, f"^{SPREADSHEET_ERROR}$")
    if not marked.any() or marked.all():
        return grid
    fits = grid.widths == (width or np.bincount(grid.widths[~marked]).argmax())
    if (~marked).sum() < 2 or not matches(first.filter(~marked)[1:], f"^{NUMBER}$").all():
        marked &= ~fits
    elif (marked & fits).any():
        log.warning("%s was skipped as a comment.", grid.place(int((marked & fits).argmax())))
    return grid.where(~marked)


def _without_repeats(body: Grid, header: list[str]) -> Grid:
    """Files that were joined end to end repeat their header."""
    suspects = np.flatnonzero(flags(pc.equal(body.column(0), header[0])))
    keep = np.ones(len(body), np.bool_)
    keep[suspects] = [cells != header for cells in body.rows.take(suspects).to_pylist()]
    if not keep.all():
        log.warning("%s repeats the header, and was skipped.", body.place(int(keep.argmin())))
    return body.where(keep)


def _count_titles(grid: Grid) -> int:
    """Rows of words above a table: single cells, or a block of another width before a gap."""
    rows = [[cell for cell in row if cell] for row in grid.head()]
    usual = Counter(map(len, reversed(rows))).most_common(1)[0][0] if rows else 0
    count = 0
    for position, row in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        if len(row) == usual or all(map(is_number, row)):
            break
        before_gap = grid.lines[position + 1] > grid.lines[position] + 1
        if before_gap or (len(row) == 1 and count == position):
            count = position + 1
    return count


def _report_titles(grid: Grid, count: int, *, sure: bool) -> None:
    if not count:
        return
    body = grid.after(count + 1)
    for position, row in enumerate(grid.head(count)):
        if sure and len(row) == len(grid.row(count)) and all(row[:2]) and body.count(row[0]):
            raise InputError(
                f"{grid.place(count)} is a header, but line {grid.lines[position]} above it "
                "looks like data. Move the header to the top."
            )
    log.log(
        logging.INFO if sure else logging.WARNING,
        "%s starts the table. What is above was taken as a title: %s.",
        *(grid.place(count), listed((" ".join(row).strip() for row in grid.head(count)), 3)),
    )


def _tabulate(body: Grid, header: list[str], *, headed: bool, advice: str) -> Table:
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{body.name} has more than the limit of {MAX_COLUMNS:,} columns.")
    if 8 * len(header) * len(body) > MAX_BYTES:
        raise InputError(f"{body.name} holds more than the limit of {MAX_BYTES >> 30} GiB.")
    _check_widths(body, header, headed=headed, advice=advice)
    columns = [body.column(position) for position in range(len(header))]
    names = numbered(header)
    blank = [not pc.any(pc.not_equal(column, "")).as_py() for column in columns]
    for position, name in enumerate(header):
        is_index = headed and position == 0 and len(header) > 2 and _counts_rows(columns[0])
        if not name and (blank[position] or is_index):
            names[position] = ""
    table = Table(body.name, checked_names(names, body.name), columns, headed, body.lines)
    return replace(table, delimiter=body.delimiter, verbatim=body.verbatim)


def _counts_rows(column: ArrowArray) -> bool:
    return bool(pc.all(pc.ascii_is_decimal(column)).as_py())


def _check_widths(body: Grid, header: list[str], *, headed: bool, advice: str) -> None:
    """A row may differ from the rest only by empty cells at its end."""
    widths = body.widths
    needed = max((i + 1 for i, name in enumerate(header) if name), default=0)
    if not headed:
        needed = max((len(row) for row in body.head() if row[-1]), default=0)
    # A sheet does not store the empty cells at the end of a row.
    wrong = widths < (min(needed, len(header)) if body.delimiter else 0)
    long = np.flatnonzero(widths > len(header))
    surplus = pc.list_slice(body.rows.take(long), len(header))
    filled = flags(pc.not_equal(surplus.flatten(), ""))
    wrong[long[pc.list_parent_indices(surplus).to_numpy()[filled]]] = True
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{body.place(row)}: expected {len(header)} field{'s' * (len(header) > 1)}, "
            f"found {widths[row]} ({listed(body.row(row), 6)}).{advice}"
        )
