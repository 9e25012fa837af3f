"""What callers may pass, and the step from a file to its rows."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from stc_neo4j.errors import InputError
from stc_neo4j.files.delimited import split_text
from stc_neo4j.files.grid import Grid
from stc_neo4j.files.layout import HeaderTest, find_header
from stc_neo4j.files.options import FileOptions, Format
from stc_neo4j.files.source import Source
from stc_neo4j.files.tables import Table, from_parquet

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

FilePath: TypeAlias = str | os.PathLike[str]
TiesInput: TypeAlias = "FilePath | pd.DataFrame | nx.Graph[Any]"
NodesInput: TypeAlias = "FilePath | pd.DataFrame"
MembersInput: TypeAlias = (
    "FilePath | pd.DataFrame | Mapping[Any, Iterable[Hashable]] | Iterable[Iterable[Hashable]]"
)

TABLE_FORMATS = ("text", "xlsx", "parquet")


# Whoever holds a frame or a graph has imported its library, so these two import nothing.
def is_frame(value: object) -> TypeGuard["pd.DataFrame"]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_graph(value: object) -> TypeGuard["nx.Graph[Any]"]:
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def read_rows(
    source: Source,
    format_name: Format,
    is_header: HeaderTest,
    options: FileOptions,
    *,
    sheet: str | None = None,
    sheet_advice: str,
    is_ties: bool = False,
) -> Grid | Table:
    if format_name == "parquet":
        return from_parquet(source)
    if format_name == "xlsx":
        from stc_neo4j.files.workbook import read_sheet

        return read_sheet(
            source, sheet, lambda top: find_header(top, is_header) is not None, sheet_advice
        )
    if format_name != "text":
        raise InputError(
            f"{source.name} is a graph ({format_name}), not a table. Give it as the ties, and "
            "name the node attribute that holds its communities with --community-property."
        )
    delimiter, encoding = options.get("delimiter"), options.get("encoding")
    return split_text(source, delimiter=delimiter, encoding=encoding, insist=is_ties)
