"""A table with a row for each tie."""

import re
from dataclasses import replace
from functools import partial

from stc_neo4j.core.arrays import texts
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.delimited import SPACES
from stc_neo4j.files.formats.grid import Grid, is_number
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.keywords import FileOptions, Format
from stc_neo4j.files.tables.headers import bulk_field, find_ends, find_name, names_a_value, plain
from stc_neo4j.files.tables.ids import read_ids
from stc_neo4j.files.tables.layout import from_grid
from stc_neo4j.files.tables.opening import open_rows
from stc_neo4j.files.tables.properties import other_columns
from stc_neo4j.files.tables.table import Table
from stc_neo4j.wording import listed, logger_for

log = logger_for(__name__)

_FLAGS = "--source-column and --target-column"
TWO_MODE = "joins two kinds of node, so it is not a network of ties between people"


def read_tie_table(source: InputFile, format_name: Format, options: FileOptions) -> Table:
    is_header = partial(_is_header, options)
    rows = open_rows(
        *(source, format_name, is_header, options),
        sheet=options.get("sheet"),
        sheet_advice="Name one with --sheet.",
        is_ties=True,
    )
    if isinstance(rows, Table):
        return rows
    if rows.comments and re.match(r"%\s*bip\b", rows.comments[0]):
        raise InputError(f"{rows.name} {TWO_MODE}.")
    table = from_grid(rows, is_header, partial(_starts_with_header, options))
    return table if table.headed else _named_by_comments(table, rows.comments)


def network_from_table(table: Table, options: FileOptions) -> RawNetwork:
    if not table.columns or not len(table.columns[0]):
        raise InputError(f"{table.name} has no ties.")
    ends = _choose_ends(table, options)
    ids, codes = read_ids(table, ends)
    columns = other_columns(table, ends)
    log.info(
        "%s: ties from %s to %s%s.",
        *(table.name, *map(table.describe, ends)),
        f", with the properties {listed(columns)}" if columns else "",
    )
    sources, targets = codes.reshape(2, -1).copy()
    return RawNetwork(texts(ids), sources, targets, row_columns=columns)


def _is_header(options: FileOptions, grid: Grid, row: int) -> bool:
    if options.get("header") is False:
        return False
    names = grid.row(row)
    given = [str(options.get(key, "")) for key in ("source_column", "target_column")]
    given = [name for name in given if name and not name.isdigit()]
    if given and all(find_name(names, name) is not None for name in given):
        return True
    ends = find_ends(names)
    below = grid.after(row + 1).head(20)
    # A title such as "Mail from staff to staff" has the words of a header, but not its length.
    if ends is None or (grid.delimiter == SPACES and below and len(names) not in map(len, below)):
        return False
    # "user1" and "user2" are ids if a "user3" follows.
    stem = re.fullmatch(r"(\D+)(?:\d|[ _-][abAB])", names[ends[0]])
    cells = (cell for cells in below if cells != names for cell in cells)
    like_it = stem and re.compile(re.escape(stem[1]) + r"(?:\d+|[ _-][a-zA-Z])").fullmatch
    return not like_it or not any(map(like_it, cells))


def _starts_with_header(options: FileOptions, grid: Grid) -> bool:
    if "header" in options:
        return options["header"]
    first, *rest = grid.head()
    filled = [cell for cell in first if cell]
    if first[:3] == ["", "0", "1"] and rest and rest[0][0]:
        return True  # pandas numbers the columns that have no names
    if (
        len(first) < 2
        or any(map(is_number, filled))
        or any(grid.count(cell) > 1 for cell in filled[:2])
    ):
        return False
    for position, cell in enumerate(first):
        below = [row[position] for row in rest if position < len(row) and row[position]]
        if cell and below and all(map(is_number, below)):
            return True
    if any(map(names_a_value, filled[2:])):
        return True
    raise InputError(
        f"{grid.place(0)}: cannot tell whether {listed(filled, 4)} is a header or a tie. "
        "Pass --header or --no-header."
    )


def _named_by_comments(table: Table, comments: tuple[str, ...]) -> Table:
    """SNAP and NumPy put the header in a comment, and KONECT's columns are always the same."""
    if comments and re.match(r"%\s*a?sym\b", comments[0]):
        names = ["source", "target", "weight", "timestamp"][: len(table.used)]
    else:
        last = comments[-1].lstrip("#% \t") if comments else ""
        cells = last.split(None if table.delimiter == SPACES else table.delimiter)
        names = [cell.strip() for cell in cells]
    if len(table.names) == len(set(map(plain, names))) == len(names) and find_ends(names):
        return replace(table, names=names, headed=True)
    return table


def _choose_ends(table: Table, options: FileOptions) -> list[int]:
    source = table.find(options.get("source_column"), "--source-column")
    target = table.find(options.get("target_column"), "--target-column")
    if len(table.used) < 2:
        fix = " If it has two, name what parts them with --delimiter." if table.delimiter else ""
        raise InputError(f"{table.name} has one column, but a tie needs two ids.{fix}")
    if source is None or target is None:
        usual = _usual_ends(table)
        if source is None and target is None:
            source, target = usual
        elif source is None:
            source = usual[1] if usual[0] == target else usual[0]
        else:
            target = usual[0] if usual[1] == source else usual[1]
    if source == target or source is None or target is None:
        raise table.unclear("needs two different columns for the ends of a tie", _FLAGS)
    return [source, target]


def _usual_ends(table: Table) -> tuple[int, int]:
    if ends := find_ends(table.names):
        first, second = (bulk_field(table.names[end]) for end in ends)
        if first and second and first.id_space != second.id_space:
            raise InputError(f"{table.name} {TWO_MODE}. If it is, pass {_FLAGS}.")
        return ends
    names = [table.names[position] for position in table.used]
    if not table.headed or names == [str(number) for number in range(len(names))]:
        if _is_matrix(table):
            raise table.unclear("looks like a matrix, but needs a row for each tie", _FLAGS)
        return table.used[0], table.used[1]
    candidates = [position for position in table.used if not names_a_value(table.names[position])]
    if len(candidates) != 2:
        raise table.unclear("does not say which columns are the two ends of a tie", _FLAGS)
    return candidates[0], candidates[1]


def _is_matrix(table: Table) -> bool:
    """Square, with the zero diagonal of an adjacency matrix."""
    size = len(table.used)
    if size < 3 or size != len(table.columns[0]):
        return False
    diagonal = (str(table.columns[position][row]) for row, position in enumerate(table.used))
    return all(is_number(cell) and float(cell) == 0 for cell in diagonal)
