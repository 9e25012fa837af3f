"""The sheet of an xlsx workbook that holds a table, as a grid."""

import datetime
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from stc_neo4j.core.arrays import as_text
from stc_neo4j.errors import InputError
from stc_neo4j.files.export.conventions import LONE_NODES_SHEET
from stc_neo4j.files.formats.failures import parsing
from stc_neo4j.files.formats.grid import Grid, pack, tidied
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.wording import listed, shown

MAX_ROWS = 1 << 20
MAX_CELLS_PER_BYTE = 10
ALWAYS_ALLOWED_CELLS = 5_000_000


def read_sheet(
    source: InputFile, wanted: str | None, fits: Callable[[Grid], bool], advice: str
) -> Grid:
    """The `wanted` sheet, or else the only one that `fits`, or else the only table."""
    import openpyxl

    with parsing(source.name, "xlsx"), warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it skips, and we need neither.
        warnings.simplefilter("ignore")
        file = io.BytesIO(source.data)
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            if wanted is None:
                tops = {title: _grid(source, sheet, 200) for title, sheet in sheets.items()}
                titles = (
                    [title for title, top in tops.items() if fits(top)]
                    or [title for title, top in tops.items() if (top.filled > 1).any()]
                    or [title for title, top in tops.items() if len(top)]
                )
                if not titles:
                    raise InputError(f"{source.name} is empty.")
                problem = "several sheets that could be meant"
            else:
                titles = [t for t in sheets if t.strip().lower() == str(wanted).strip().lower()]
                problem = f"no sheet {shown(wanted)}"
            if len(titles) != 1:
                raise InputError(
                    f"{source.name} has {problem}. Its sheets: {listed(sheets)}. {advice}"
                )
            return _grid(source, sheets[titles[0]], MAX_ROWS + 1)


def lone_nodes(file: InputFile) -> list[str]:
    """The nodes without ties, which a workbook that we wrote lists on a sheet of their own."""
    import openpyxl

    with (
        parsing(file.name, "xlsx"),
        closing(openpyxl.load_workbook(io.BytesIO(file.data), read_only=True)) as book,
    ):
        if LONE_NODES_SHEET not in book:
            return []
        rows = _rows(book[LONE_NODES_SHEET], file.name, ALWAYS_ALLOWED_CELLS)
        return list(dict.fromkeys(cells[0] for _, cells in islice(rows, 1, None) if cells[0]))


def _grid(source: InputFile, sheet: Any, limit: int) -> Grid:
    name = f"{source.name}, sheet {shown(sheet.title)}"
    allowance = max(ALWAYS_ALLOWED_CELLS, MAX_CELLS_PER_BYTE * len(source.data))
    return tidied(Grid(name, *pack(islice(_rows(sheet, name, allowance), limit))))


def _rows(sheet: Any, name: str, allowance: int) -> Iterator[tuple[int, list[str]]]:
    # Some programs declare a wrong size, and openpyxl would cut the sheet to it.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > MAX_ROWS:
            raise InputError(f"{name} has more than the {MAX_ROWS:,} rows that a sheet can hold.")
        # A cell far to the right stands for all the empty ones before it.
        allowance -= len(row)
        if allowance < 0:
            raise InputError(f"{name} spans too many empty cells. Save it as CSV.")
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    text = as_text(value)
    # The id 007 is often the number 7 with the format 000.
    if cell.data_type == "n" and text.isdigit() and set(cell.number_format) == {"0"}:
        return text.zfill(len(cell.number_format))
    return text
