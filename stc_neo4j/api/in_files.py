"""A network in files, frames or a networkx graph."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from stc_neo4j.api.options import SourceOptions, Ties
from stc_neo4j.api.origins import Stored
from stc_neo4j.core.arrays import Column
from stc_neo4j.core.capacity import Size
from stc_neo4j.core.labeling import row_codes
from stc_neo4j.core.network import Network, build_network, whole_graph
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.keywords import FileOptions
from stc_neo4j.files.read import read_files


class FileOrigin:
    def __init__(self, ties: Ties, options: SourceOptions, known_ids: Iterable[str] = ()) -> None:
        self._ties, self._options, self._known_ids = ties, options, known_ids

    @cached_property
    def raw(self) -> RawNetwork:
        options = self._options
        for_files = {
            key: value for key, value in options.items() if key in FileOptions.__annotations__
        }
        raw = read_files(
            self._ties,
            members=options.get("members"),
            nodes=options.get("nodes"),
            community_property=options.get("community_property"),
            options=cast(FileOptions, for_files),
            known_ids=self._known_ids,
        )
        return (
            replace(raw, memberships=whole_graph(len(raw.ids))) if "whole_graph" in options else raw
        )

    def size(self) -> Size:
        return Size(len(self.raw.ids), len(self.raw.sources), len(self.raw.memberships.nodes))

    def read(self, tie_properties: Sequence[str], node_properties: Sequence[str]) -> RawNetwork:
        self.size().check()
        return replace(
            self.raw,
            row_columns={n: _column(self.raw.row_columns, n, "ties") for n in tie_properties},
            node_columns={n: _column(self.raw.node_columns, n, "nodes") for n in node_properties},
        )

    def build(self, raw: RawNetwork, seed: int) -> Network:
        return build_network(raw, self._options.get("disconnected", "pieces"))

    def stored(self) -> Stored:
        column = _find(self.raw.row_columns, self._options.get("write_property", "strength"))
        return Stored(
            np.zeros(len(self.raw.sources), np.int8) if column is None else row_codes(column)
        )


def _find(columns: dict[str, Column], name: str) -> Column | None:
    """Headers differ in letter case from one program to the next."""
    folded = {key.casefold(): column for key, column in columns.items()}
    return columns.get(name, folded.get(name.casefold()))


def _column(columns: dict[str, Column], name: str, owners: str) -> Column:
    column = _find(columns, name)
    if column is None:
        known = ", ".join(columns) or "none"
        raise InputError(
            f"The {owners} have no column {name!r}. Beside the ids they have: {known}."
        )
    return column
