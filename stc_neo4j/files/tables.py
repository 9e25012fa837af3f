"""Named columns of one length, from a grid, a Parquet file or a frame."""

import logging
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stc_neo4j.core.arrays import Longs
from stc_neo4j.errors import InputError
from stc_neo4j.files.grid import NUMBER, ArrowArray, Grid, flags, is_number, matches
from stc_neo4j.files.headers import find_name
from stc_neo4j.files.messages import listed, parsing, shown
from stc_neo4j.files.source import MAX_BYTES, Source

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

HeaderTest = Callable[[Grid, int], bool]
"""Whether the names in this row of the grid show it to be the header."""

MAX_TITLE_ROWS = 30
MAX_COLUMNS = 1 << 14
_SAVED_INDEX = re.compile(r"Unnamed: 0(\.\d+)?|__index_level_\d+__")


@dataclass(frozen=True)
class Table:
    name: str
    names: list[str]
    """ "" for a column that holds nothing of the user's, such as pandas' row numbers."""
    columns: list[ArrowArray]
    """Arrow arrays, or NumPy arrays of objects where a frame mixes types."""
    headed: bool = True
    lines: Longs | None = None
    """None if the columns came typed; else they are text as someone wrote it."""
    delimiter: str | None = None
    verbatim: bool = False

    @property
    def used(self) -> list[int]:
        return [position for position, name in enumerate(self.names) if name]

    def place(self, row: int) -> str:
        if self.lines is None:
            return f"{self.name}, row {row + 1}"
        return f"{self.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"

    def describe(self, position: int) -> str:
        return f"column {shown(self.names[position]) if self.headed else position + 1}"

    def find(self, wanted: str | int | None, flag: str) -> int | None:
        """The column that the user gave by name or number, if one was given."""
        if wanted is None:
            return None
        position = find_name(self.names, str(wanted))
        if position is None and re.fullmatch(r"[0-9]{1,9}", str(wanted)):
            position = int(wanted) - 1
        if position is None or not 0 <= position < len(self.names):
            raise self.unclear(f"has no column {shown(wanted)}", flag)
        return position

    def unclear(self, problem: str, flags_to_pass: str) -> InputError:
        names = listed(filter(None, self.names)) if self.headed else f"1 to {len(self.names)}"
        return InputError(f"{self.name} {problem}. Its columns: {names}. Set {flags_to_pass}.")


def from_frame(frame: "pd.DataFrame", name: str) -> Table:
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for _, series in frame.items():
        try:
            column = pa.chunked_array(pa.table({"": pa.array(series)})[0]).combine_chunks()
        except (pa.ArrowException, OverflowError, TypeError, ValueError):
            column = None
        # Arrow would round the whole numbers among floats, and turn a mix with bytes into bytes.
        if column is None or (series.dtype == object and column.type != pa.string()):
            column = series.astype(object).where(series.notna(), None).to_numpy()
        columns.append(column)
    if list(frame.columns) == list(range(len(columns))):
        return Table(name, _numbered([""] * len(columns)), columns, headed=False)
    return Table(name, _unique([str(label) for label in frame.columns], name), columns)


def from_parquet(source: Source) -> Table:
    import pyarrow.parquet as pq

    with parsing(source.name, "Parquet"):
        file = pq.ParquetFile(pa.BufferReader(source.data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        cells = file.metadata.num_rows * file.metadata.num_columns
        if max(8 * cells, sum(group.total_byte_size for group in groups)) > MAX_BYTES:
            raise InputError(f"{source.name} holds more than the limit of {MAX_BYTES >> 30} GiB.")
        table = file.read()
        columns = [column.combine_chunks() for column in table.columns]
    return Table(source.name, _unique(table.column_names, source.name), columns)


def find_header(grid: Grid, is_header: HeaderTest) -> int | None:
    return next(
        (row for row in range(min(len(grid), MAX_TITLE_ROWS)) if is_header(grid, row)), None
    )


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
    if not marked.any():
        return grid
    if not marked.all():
        if matches(first.filter(~marked)[1:], f"^{NUMBER}$").all() and (~marked).sum() > 1:
            return grid.where(~marked)
        width = width or int(np.bincount(grid.widths[~marked]).argmax())
        grid = grid.where(~marked | (grid.widths == width))
    return grid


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
    _check_widths(body, header, headed=headed, advice=advice)
    columns = [body.column(position) for position in range(len(header))]
    names = _numbered(header)
    blank = [not pc.any(pc.not_equal(column, "")).as_py() for column in columns]
    for position, name in enumerate(header):
        is_index = headed and position == 0 and len(header) > 2 and _counts_rows(columns[0])
        if not name and (blank[position] or is_index):
            names[position] = ""
    table = Table(body.name, _unique(names, body.name), columns, headed, body.lines)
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
            f"{body.place(row)}: expected {len(header)} fields, found {widths[row]} "
            f"({listed(body.row(row), 6)}).{advice}"
        )


def _numbered(names: list[str]) -> list[str]:
    return [name or f"column_{number}" for number, name in enumerate(names, 1)]


def _unique(names: list[str], table: str) -> list[str]:
    names = ["" if _SAVED_INDEX.fullmatch(name) else name for name in names]
    for name, count in Counter(names).items():
        if name and count > 1:
            raise InputError(f"{table} has {count} columns named {shown(name)}. Rename them.")
    return names
