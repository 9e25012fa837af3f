"""Memberships from a file or a frame: pairs, a community a line, or a Pajek partition."""

from functools import partial
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stc_neo4j.errors import InputError
from stc_neo4j.files.communities.pairs import Pairs, as_list, pairs_of
from stc_neo4j.files.formats.delimited import split_text
from stc_neo4j.files.formats.grid import Grid, flags, is_number
from stc_neo4j.files.formats.input_file import InputFile, detect_format, only_file, open_archive
from stc_neo4j.files.formats.pajek import read_partition
from stc_neo4j.files.keywords import FileOptions, MembersFormat
from stc_neo4j.files.tables import headers
from stc_neo4j.files.tables.ids import Coded, encode, id_text, read_ids
from stc_neo4j.files.tables.layout import find_header, from_grid
from stc_neo4j.files.tables.nodes import NodeIndex
from stc_neo4j.files.tables.opening import open_rows
from stc_neo4j.files.tables.table import Table
from stc_neo4j.inputs import FilePath
from stc_neo4j.wording import logger_for

log = logger_for(__name__)

_COLUMN_FLAGS = "--member-column and --community-column"
_LINES_ADVICE = " If each line is a community, pass --members-format lines or named-lines."


def read_member_file(
    path: FilePath, index: NodeIndex, numbered: list[str] | None, options: FileOptions
) -> Pairs:
    """`numbered` has the ids of vertices 1, 2, ... if the ties' format numbers its nodes."""
    sources = open_archive(path)
    circles = [source for source in sources if source.suffix == ".circles"]
    if len(circles) > 1:
        return _from_ego_circles(str(path), circles, options)
    source = only_file(circles or sources, path)
    format_name = detect_format(source)
    layout = options.get("members_format") or _layout_by_name(source, options)
    if layout == "partition" or (layout is None and format_name == "pajek"):
        classes = read_partition(source, options.get("encoding"))
        if numbered is not None and len(classes) != len(numbered):
            raise InputError(
                f"{source.name} has {len(classes)} lines, but there are {len(numbered)} vertices."
            )
        vertices = numbered or range(1, len(classes) + 1)
        return pairs_of(source.name, zip(vertices, classes, strict=True))

    is_header = partial(_is_header, options)
    rows = open_rows(
        *(source, format_name, is_header, options),
        sheet=options.get("members_sheet"),
        sheet_advice="Name one with --members-sheet.",
    )
    if isinstance(rows, Table):
        return pairs_from_table(rows, index, options)
    if layout is None and not _names_columns(options) and find_header(rows, is_header) is None:
        layout = _layout_by_shape(rows, index)
    if layout in ("lines", "named-lines"):
        named = layout == "named-lines"
        log.info("%s: a community a line%s.", rows.name, ", its name first" if named else "")
        return _from_lines(rows, named=named)
    table = from_grid(rows, is_header, partial(_starts_with_header, index), advice=_LINES_ADVICE)
    return pairs_from_table(table, index, options)


def pairs_from_table(table: Table, index: NodeIndex, options: FileOptions) -> Pairs:
    if not table.columns or not len(table.columns[0]):
        raise InputError(f"{table.name} has no members.")
    member, community = _choose_columns(table, index, options)
    log.info(
        "%s: members from %s, communities from %s.",
        *(table.name, table.describe(member), table.describe(community)),
    )
    advice = f" If the wrong columns were taken, set {_COLUMN_FLAGS}."
    columns = [table.columns[member], table.columns[community]]
    if any(isinstance(column, np.ndarray) or pa.types.is_nested(column.type) for column in columns):
        rows = zip(*(column.tolist() for column in columns), strict=True)
        pairs = (
            (one, name)
            for people, names in rows
            for one in ([people] if id_text(people) in index else as_list(people))
            for name in as_list(names)
        )
        return pairs_of(table.name, pairs)._replace(advice=advice)
    communities = read_ids(table, [community], required=False)
    return Pairs(table.name, read_ids(table, [member]), communities, advice)


def _names_columns(options: FileOptions) -> bool:
    return "member_column" in options or "community_column" in options


def _layout_by_name(source: InputFile, options: FileOptions) -> MembersFormat | None:
    if _names_columns(options):
        return None
    if "cmty" in PurePath(source.name).name.lower().split("."):
        return "lines"
    by_suffix: dict[str, MembersFormat] = {".circles": "named-lines", ".clu": "partition"}
    return by_suffix.get(source.suffix)


def _layout_by_shape(grid: Grid, index: NodeIndex) -> MembersFormat:
    """Lines of many lengths that are full of node ids are communities."""
    rows = [[cell for cell in row[:50] if cell] for row in grid.head(1000)]
    later = [cell in index for row in rows for cell in row[1:]]
    widths = grid.filled
    if not len(widths) or (widths <= 2).mean() > 0.8 or np.mean(later) <= 0.5:
        return "pairs"
    if not any(row[0] in index for row in rows):
        return "named-lines"
    if widths.min() == widths.max():
        return "pairs"
    firsts = [row[0] for row in rows]
    if firsts in ([str(start + row) for row in range(len(rows))] for start in (0, 1)):
        raise InputError(
            f"{grid.name}: the first field of each line could be a member or the community's "
            "number. Pass --members-format lines or named-lines."
        )
    share = np.mean([first in index for first in firsts])
    return "lines" if share > np.mean(later) / 2 else "named-lines"


def _from_lines(grid: Grid, *, named: bool) -> Pairs:
    rows = np.repeat(np.arange(len(grid), dtype=np.int32), grid.widths)
    is_member = flags(pc.not_equal(grid.cells, ""))
    if named:
        names, codes = encode(pc.utf8_rtrim(grid.column(0), ":"), tidy=True)
        if "" in names:
            row = int((codes == names.index("")).argmax())
            raise InputError(f"{grid.place(row)}: the community's name is missing.")
        is_member[grid.starts[:-1]] = False
        communities = Coded(names, codes[rows[is_member]])
    else:
        communities = Coded([str(row) for row in range(len(grid))], rows[is_member])
    members = encode(grid.cells.filter(is_member), tidy=True)
    return Pairs(grid.name, members, communities)


def _from_ego_circles(name: str, sources: list[InputFile], options: FileOptions) -> Pairs:
    """SNAP's archives have a file for each ego, and each calls its first circle "circle0"."""
    pairs: list[tuple[str, str]] = []
    for source in sources:
        if source.data.strip():
            grid = split_text(source, delimiter=None, encoding=options.get("encoding"))
            ego = PurePath(source.name).stem
            for circle, *members in grid.head(len(grid)):
                pairs += [(member, f"{ego}-{circle}") for member in members]
    log.info("%s: the circles of %d egos.", name, len(sources))
    return pairs_of(name, pairs)


def _named_columns(names: list[str]) -> tuple[int | None, int | None]:
    start, end = headers.find_bulk(names, "start_id"), headers.find_bulk(names, "end_id")
    if start is not None and end is not None:
        return start, end
    community = headers.find_word(names, headers.COMMUNITY_WORDS)
    member = headers.find_bulk(names, "id")
    if member is None:
        member = headers.find_word(names, (*headers.MEMBER_WORDS, "members"), skip=community)
    return member, community


def _is_header(options: FileOptions, grid: Grid, row: int) -> bool:
    names = grid.row(row)
    given = [str(options.get(key, "")) for key in ("member_column", "community_column")]
    if given := [name for name in given if name and not name.isdigit()]:
        return all(headers.find_name(names, name) is not None for name in given)
    return None not in _named_columns(names[:200])


def _starts_with_header(index: NodeIndex, grid: Grid) -> bool:
    """A header has no node in it. Nor has the row of an outsider, but its community recurs."""
    first = [cell for cell in grid.row(0) if cell]
    if any(cell in index or is_number(cell) for cell in first):
        return grid.row(0)[:3] == ["", "0", "1"]
    return all(grid.count(cell) == 1 for cell in first)


def _choose_columns(table: Table, index: NodeIndex, options: FileOptions) -> tuple[int, int]:
    if len(table.used) < 2:
        raise InputError(
            f"{table.name} has one column, but needs a member and a community on each row. "
            "If line n holds the community of vertex n, pass --members-format partition."
        )
    member = table.find(options.get("member_column"), "--member-column")
    community = table.find(options.get("community_column"), "--community-column")
    named_member, named_community = _named_columns(table.names)
    if community is None and named_community != member:
        community = named_community
    if member is None and named_member != community:
        member = named_member
    if member is None:
        member = _best_match(table, index, [c for c in table.used if c != community])
    if community is None:
        rest = [position for position in table.used if position != member]
        if len(rest) > 1:
            error = table.unclear("does not say which column holds communities", _COLUMN_FLAGS)
            raise error if table.headed else InputError(f"{error}{_LINES_ADVICE}")
        community = rest[0]
    if member == community:
        raise table.unclear("needs one column of members and one of communities", _COLUMN_FLAGS)
    return member, community


def _best_match(table: Table, index: NodeIndex, candidates: list[int]) -> int:
    """The first column that is mostly node ids, or else the one with most of them."""
    found = {position: index.holds_column(table, position) for position in candidates}
    likely = [position for position in candidates if found[position].mean() > 0.5]
    most = max(candidates, key=lambda position: int(found[position].sum()))
    if likely and most in likely[1:]:
        log.warning(
            "%s: %s also holds node ids. If those are the members, set --member-column.",
            *(table.name, table.describe(most)),
        )
        return likely[0]
    return most
