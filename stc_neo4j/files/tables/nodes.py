"""Adding nodes, and what a table says about them, to a network."""

import os
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from stc_neo4j.core.arrays import Column, Flags, Indices, texts
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.delimited import SPACES, split_text
from stc_neo4j.files.formats.grid import Grid
from stc_neo4j.files.formats.input_file import detect_format, open_file
from stc_neo4j.files.keywords import FileOptions
from stc_neo4j.files.tables.headers import NODE_WORDS, find_bulk, find_name, find_word
from stc_neo4j.files.tables.ids import id_text, read_ids, tidy_text
from stc_neo4j.files.tables.layout import from_grid
from stc_neo4j.files.tables.opening import open_rows
from stc_neo4j.files.tables.properties import other_columns
from stc_neo4j.files.tables.table import Table, from_frame
from stc_neo4j.inputs import NodeTable, is_frame
from stc_neo4j.wording import listed, logger_for, shown

log = logger_for(__name__)


class NodeIndex:
    """Finds a node by its id, or else by a spelling that a text file would give that id."""

    def __init__(self, ids: list[str]) -> None:
        self._exact = {text: position for position, text in enumerate(ids)}
        self._tidy = {
            tidy_text(text): position
            for position, text in enumerate(ids)
            if not text.isascii() or text != text.strip()
        }

    def find(self, text: str) -> int:
        """-1 if there is no such node."""
        position = self._exact.get(text)
        if position is None:
            tidy = tidy_text(text)
            position = self._exact.get(tidy, self._tidy.get(tidy, -1))
        return position

    def find_all(self, ids: list[str]) -> Indices:
        return np.fromiter(map(self.find, ids), np.int32, len(ids))

    def holds_column(self, table: Table, position: int) -> Flags:
        """Whether each distinct value in the column is a node."""
        return self.find_all(read_ids(table, [position], required=False).texts) >= 0

    def share(self, values: Iterable[str]) -> float:
        """The share of the distinct values that are nodes."""
        distinct = set(values) - {""}
        return sum(text in self for text in distinct) / max(1, len(distinct))

    def __len__(self) -> int:
        return len(self._exact)

    def __contains__(self, text: str) -> bool:
        return self.find(text) >= 0


def with_more_nodes(network: RawNetwork, ids: list[str]) -> RawNetwork:
    if not ids:
        return network
    nothing = np.full(len(ids), None, object)
    return replace(
        network,
        ids=texts([*network.ids.tolist(), *ids]),
        node_columns={
            name: np.concatenate([column.astype(object), nothing])
            for name, column in network.node_columns.items()
        },
    )


def with_node_table(network: RawNetwork, nodes: NodeTable, options: FileOptions) -> RawNetwork:
    index = NodeIndex(network.ids.tolist())
    table = _read_table(nodes, index, options)
    position = table.find(options.get("node_column"), "--node-column")
    if position is None:
        position = _id_column(table, index)
    ids, codes = read_ids(table, [position])
    columns = other_columns(table, [position])
    first_rows = _first_rows(table, ids, codes, columns)

    found = index.find_all(ids)
    isolated = found < 0
    if isolated.all():
        raise InputError(
            f"No id in {table.name}, {table.describe(position)} ({listed(ids, 3)}) is in a tie "
            f"({listed(network.ids, 3)}). Set --node-column."
        )
    found[isolated] = len(network.ids) + np.arange(isolated.sum())
    network = with_more_nodes(network, [ids[code] for code in np.flatnonzero(isolated)])
    placed = {
        name: _placed(column[first_rows], found, len(network.ids), network.node_columns.get(name))
        for name, column in columns.items()
    }
    log.info(
        "%s: node ids from %s%s.",
        *(table.name, table.describe(position)),
        f", with the properties {listed(columns)}" if columns else "",
    )
    if unlisted := len(network.ids) - len(ids):
        examples = listed(np.delete(network.ids, found), 3)
        log.warning("%s lacks %d of the ids in the ties: %s.", table.name, unlisted, examples)
    return replace(network, node_columns=network.node_columns | placed)


def with_ids_from(network: RawNetwork, attribute: str) -> RawNetwork:
    """Name the nodes by one of their attributes."""
    names = list(network.node_columns)
    position = find_name(names, attribute)
    if position is None:
        raise InputError(
            f"The nodes have no attribute {shown(attribute)} for --node-column. "
            f"They have: {listed(names)}."
        )
    ids = [id_text(value) for value in network.node_columns[names[position]]]
    if not can_be_ids(ids):
        raise InputError(f"--node-column: {shown(attribute)} is missing or repeated on some nodes.")
    return replace(network, ids=texts(ids))


def can_be_ids(ids: list[str]) -> bool:
    return all(ids) and len(set(ids)) == len(ids)


def _read_table(nodes: NodeTable, index: NodeIndex, options: FileOptions) -> Table:
    if is_frame(nodes):
        table = from_frame(nodes, "The nodes frame")
        is_settled = "node_column" in options or find_word(table.names, ["id"]) is not None
        if is_settled or nodes.index.names != [None] or not table.headed:
            return table
        # With no column named "id", the ids may be the frame's index.
        labels = nodes.index.to_numpy(object)
        return replace(table, names=["", *table.names], columns=[labels, *table.columns])
    if not isinstance(nodes, str | os.PathLike):
        raise InputError(f"nodes must be a path or a DataFrame, not {type(nodes).__name__}.")

    def is_header(grid: Grid, row: int) -> bool:
        names = grid.row(row)
        given = str(options.get("node_column", ""))
        position = _named_id(names) if given.isdigit() or not given else find_name(names, given)
        return position is not None and not any(name in index for name in names)

    source = open_file(nodes)
    advice = "Save the nodes' sheet as a file of its own."
    rows = open_rows(source, detect_format(source), is_header, options, sheet_advice=advice)
    if isinstance(rows, Table):
        return rows
    if rows.delimiter == SPACES and len(rows) and len(rows.row(0)) == 1:
        # One column of names, whose spaces part nothing.
        rows = split_text(source, delimiter="tab", encoding=options.get("encoding"), insist=True)
    return from_grid(rows, is_header, lambda grid: not any(cell in index for cell in grid.row(0)))


def _named_id(names: list[str]) -> int | None:
    bulk = find_bulk(names, "id")
    return find_word(names, NODE_WORDS) if bulk is None else bulk


def _id_column(table: Table, index: NodeIndex) -> int:
    def found(position: int) -> int:
        return int(index.holds_column(table, position).sum())

    if not table.used or not len(table.columns[0]):
        raise InputError(f"{table.name} has no nodes.")
    named = _named_id(table.names)
    if named is not None and found(named):
        return named
    # The last resort is the index that pandas saved.
    return max([*table.used, 0], key=found)


def _first_rows(table: Table, ids: list[str], codes: Indices, columns: dict[str, Column]) -> Column:
    """A row for each id. A row may be repeated, but not contradicted."""
    first_rows = np.unique(codes, return_index=True)[1]
    for row in np.flatnonzero(first_rows[codes] != np.arange(len(codes))):
        if any(column[row] != column[first_rows[codes[row]]] for column in columns.values()):
            raise InputError(
                f"{table.place(int(row))}: the id {shown(ids[codes[row]])} was listed before, "
                "with other values."
            )
    return first_rows


def _placed(values: Column, positions: Indices, size: int, before: Column | None) -> Column:
    if len(np.unique(positions)) == size:
        column = np.empty(size, values.dtype)
    else:
        column = np.full(size, None, object) if before is None else before.astype(object)
    column[positions] = values
    return column
