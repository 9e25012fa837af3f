"""The kinds of object that the public functions take as a network, and how to tell them apart.

Nothing here imports a library: whoever holds one of its objects has imported it already.
"""

import sys
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from neo4j import Driver


class IGraph(Protocol):
    """A graph of python-igraph, which this package reads without depending on it."""

    vs: Any
    es: Any

    def get_edgelist(self) -> list[tuple[int, int]]: ...


FilePath: TypeAlias = str | PathLike[str]
Pairs: TypeAlias = Iterable[tuple[Hashable, ...]]
Ties: TypeAlias = "FilePath | pd.DataFrame | nx.Graph[Any] | IGraph | Pairs"
NodeTable: TypeAlias = "FilePath | pd.DataFrame"
Members: TypeAlias = "FilePath | pd.DataFrame | Mapping[Any, Any] | Iterable[Iterable[Hashable]]"
Source: TypeAlias = "Driver | Ties"


def is_path(value: object) -> TypeGuard[FilePath]:
    return isinstance(value, str | PathLike)


def is_driver(value: object) -> TypeGuard["Driver"]:
    return _is_instance(value, "neo4j", "Driver")


def is_frame(value: object) -> TypeGuard["pd.DataFrame"]:
    return _is_instance(value, "pandas", "DataFrame")


def is_graph(value: object) -> TypeGuard["nx.Graph[Any]"]:
    return _is_instance(value, "networkx", "Graph")


def is_igraph(value: object) -> TypeGuard[IGraph]:
    return _is_instance(value, "igraph", "Graph")


def _is_instance(value: object, library: str, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), kind, ()))
