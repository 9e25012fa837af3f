"""Memberships from a table: which column holds the members, and which their communities."""

import numpy as np
import pyarrow as pa

from stc_neo4j.errors import InputError
from stc_neo4j.files import headers
from stc_neo4j.files.cell_lists import split_communities, split_declared, split_ids
from stc_neo4j.files.communities.pairs import Pairs, listed_names, pairs_from_lists
from stc_neo4j.files.file_options import FileOptions
from stc_neo4j.files.formats.grid import ArrowArray
from stc_neo4j.files.tables.ids import Coded, check_ids, read_ids
from stc_neo4j.files.tables.nodes import NodeIndex, checked_id_column
from stc_neo4j.files.tables.table import Table
from stc_neo4j.files.values import COLLECTIONS, id_text
from stc_neo4j.wording import listed, logger_for

log = logger_for(__name__)

LINES_ADVICE = (
    " If each line is a community, pass --members-format lines or named-lines; "
    "if it is a member and all their communities, member-lines."
)

_COLUMN_FLAGS = "--member-column and --community-column"
_ADVICE = f" If the wrong columns were taken, set {_COLUMN_FLAGS}."
_Cells = tuple[Coded, list[list[str]] | None]
"""A column, and the items of each of its distinct cells if some are lists."""


def pairs_from_table(table: Table, index: NodeIndex, options: FileOptions) -> Pairs:
    """The memberships in a table. A cell of either column may hold a list."""
    if not len(table):
        raise InputError(f"{table.name} has no members.")
    member, communities = _choose_columns(table, index, options)
    members = _member_cells(table, member, index, options)
    if len(communities) > 1:
        names = listed((table.names[at] for at in communities), 5)
        log.info(
            "%s: members from %s, communities from %s.", table.name, table.describe(member), names
        )
        repeated = Coded(members[0].texts, np.tile(members[0].codes, len(communities)))
        cells = _ticked(table, communities) or read_ids(table, communities, required=False)
        return pairs_from_lists(table.name, repeated, members[1], cells, None)._replace(
            advice=_ADVICE
        )
    log.info(
        "%s: members from %s, communities from %s.",
        *(table.name, table.describe(member), table.describe(communities[0])),
    )
    groups = _community_cells(table, communities[0], options.get("list_separator"))
    return pairs_from_lists(table.name, *members, *groups)._replace(advice=_ADVICE)


def named_columns(names: list[str]) -> tuple[int | None, int | None]:
    """The columns of the members and of the communities, as far as their names tell."""
    start, end = headers.find_bulk(names, "start_id"), headers.find_bulk(names, "end_id")
    if start is not None and end is not None:
        return start, end
    untyped = [field.name if (field := headers.bulk_field(name)) else name for name in names]
    community = headers.find_word(untyped, headers.COMMUNITY_WORDS)
    member = headers.find_bulk(names, "id")
    if member is None:
        member = headers.find_word(untyped, (*headers.MEMBER_WORDS, "members"), skip=community)
    return member, community


def _holds_objects(column: ArrowArray) -> bool:
    return isinstance(column, np.ndarray) or bool(pa.types.is_nested(column.type))


def _by_row(table: Table) -> Coded:
    """A column in which each row counts as distinct."""
    return Coded([], np.arange(len(table), dtype=np.int32))


def _member_cells(table: Table, position: int, index: NodeIndex, options: FileOptions) -> _Cells:
    if _holds_objects(column := table.columns[position]):
        return _by_row(table), [
            [id_text(one) for one in cell]
            if isinstance(cell, COLLECTIONS) and id_text(cell) not in index
            else [id_text(cell)]
            for cell in column.tolist()
        ]
    cells = read_ids(table, [position], required=False)
    separator = options.get("list_separator")
    lists = (
        None
        if table.verbatim
        else split_ids(cells.texts, separator, table.name, index.__contains__)
    )
    if lists is None:
        check_ids(table, [position], cells, options.get("missing", ()), warn=False)
    return cells, lists


def _community_cells(table: Table, position: int, separator: str | None) -> _Cells:
    place = f"{table.name}, {table.describe(position)}"
    if _holds_objects(column := table.columns[position]):
        return _by_row(table), listed_names(column.tolist(), separator, place)
    cells = read_ids(table, [position], required=False)
    field = headers.bulk_field(table.names[position])
    if field and field.is_list and separator is None:
        return cells, [split_declared(text, ";|") for text in cells.texts]
    return cells, None if table.verbatim else split_communities(cells.texts, separator, place)


def _ticked(table: Table, positions: list[int]) -> Coded | None:
    """The columns end to end, if each is a community whose members have a 1 or a cross in it."""
    cells = read_ids(table, positions, required=False)
    marks = [text.lower() for text in cells.texts]
    if not table.headed or not set(marks) <= {"", "0", "false", "no", "1", "true", "yes", "x"}:
        return None
    is_member = np.isin(marks, ("1", "true", "yes", "x"))[cells.codes]
    columns = np.repeat(np.arange(1, len(positions) + 1, dtype=np.int32), len(table))
    return Coded(["", *(table.names[at] for at in positions)], columns * is_member)


def _choose_columns(table: Table, index: NodeIndex, options: FileOptions) -> tuple[int, list[int]]:
    """The column of the members, and the one or more of their communities."""
    if len(table.used) < 2:
        raise InputError(
            f"{table.name} has one column, but needs a member and a community on each row. "
            "If line n holds the community of vertex n, pass --members-format partition."
        )
    member = table.find(options.get("member_column"), "--member-column")
    community = table.find(options.get("community_column"), "--community-column")
    named_member, named_community = named_columns(table.names)
    wants_all = community is None and options.get("members_format") == "member-lines"
    if community is None and named_community != member and not wants_all:
        community = named_community
    if member is None:
        candidates = [at for at in table.used if at != community]
        if named_member in candidates:
            member = checked_id_column(table, index, named_member, candidates, "--member-column")
        else:
            member = _best_match(table, index, candidates)
    if member == community:
        raise table.unclear("needs one column of members and one of communities", _COLUMN_FLAGS)
    rest = [at for at in table.used if at != member]
    series = headers.numbered_series(table.names)
    several = [at for stem in series if stem in headers.COMMUNITY_WORDS for at in series[stem]]
    # "Group 1" and "Group 2" either name a member's groups, or are groups to be ticked.
    if several and "community_column" not in options and community in (None, *several):
        return member, several
    if community is not None:
        return member, [community]
    if len(rest) > 1 and not wants_all and _ticked(table, rest) is None:
        error = table.unclear("does not say which column holds communities", _COLUMN_FLAGS)
        raise error if table.headed else InputError(f"{error}{LINES_ADVICE}")
    return member, rest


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
