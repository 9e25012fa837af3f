"""Named columns of one length, and how a frame or a Parquet file becomes them."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from stc_neo4j.core.arrays import Longs
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.failures import parsing
from stc_neo4j.files.formats.grid import ArrowArray
from stc_neo4j.files.formats.input_file import MAX_BYTES, InputFile
from stc_neo4j.files.tables.headers import find_name
from stc_neo4j.wording import listed, shown

if TYPE_CHECKING:
    import pandas as pd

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
        name = self.names[position]
        return f"column {shown(name) if self.headed and name else position + 1}"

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
    columns = [_from_series(series) for _, series in frame.items()]
    if all(label == position for position, label in enumerate(frame.columns.to_numpy())):
        return Table(name, numbered([""] * len(columns)), columns, headed=False)
    return Table(name, checked_names([str(label) for label in frame.columns], name), columns)


def _from_series(series: "pd.Series[Any]") -> ArrowArray:
    with suppress(pa.ArrowException, OverflowError, TypeError, ValueError):
        column = pa.array(series)
        # Of mixed objects, Arrow would round whole numbers to floats and turn text into bytes.
        if series.dtype != object or column.type == pa.string():
            return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    return np.where(series.notna(), series.to_numpy(object), np.array(None))


def from_parquet(source: InputFile) -> Table:
    import pyarrow.parquet as pq

    with parsing(source.name, "Parquet"):
        file = pq.ParquetFile(pa.BufferReader(source.data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        cells = file.metadata.num_rows * file.metadata.num_columns
        if max(8 * cells, sum(group.total_byte_size for group in groups)) > MAX_BYTES:
            raise InputError(f"{source.name} holds more than the limit of {MAX_BYTES >> 30} GiB.")
        table = file.read()
        columns = [column.combine_chunks() for column in table.columns]
    return Table(source.name, checked_names(table.column_names, source.name), columns)


def numbered(names: list[str]) -> list[str]:
    return [name or f"column_{number}" for number, name in enumerate(names, 1)]


def checked_names(names: list[str], table: str) -> list[str]:
    names = ["" if _SAVED_INDEX.fullmatch(name) else name for name in names]
    for name, count in Counter(names).items():
        if name and count > 1:
            raise InputError(f"{table} has {count} columns named {shown(name)}. Rename them.")
    return names
