"""The kinds of object that the public functions take as a network, and how to tell them apart.

Nothing here imports a library: whoever holds one of its objects has imported it already.
"""

import sys
from collections.abc import Hashable, Iterable, Mapping
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Any, ForwardRef, Protocol, TypeAlias, TypeGuard


class _Library:
    """Stands for a library in a type hint, and imports it when the hint is resolved."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        return getattr(import_module(self._name), attribute)


if TYPE_CHECKING:
    import networkx
    from matplotlib.figure import Figure as Figure
    from neo4j import Driver as Driver
    from pandas import DataFrame as DataFrame

    NetworkxGraph: TypeAlias = networkx.Graph[Any]
else:
    # These let `typing.get_type_hints` work on the public functions at no cost to their start-up.
    figure, neo4j, networkx, pandas = map(
        _Library, ("matplotlib.figure", "neo4j", "networkx", "pandas")
    )
    Figure, Driver, NetworkxGraph, DataFrame = (
        ForwardRef(name, module=__name__)
        for name in ("figure.Figure", "neo4j.Driver", "networkx.Graph", "pandas.DataFrame")
    )


class IGraph(Protocol):
    """A graph of python-igraph, which this package reads without depending on it."""

    vs: Any
    es: Any

    def get_edgelist(self) -> list[tuple[int, int]]: ...


FilePath: TypeAlias = str | PathLike[str]
Pairs: TypeAlias = Iterable[tuple[Hashable, ...]]
Ties: TypeAlias = FilePath | DataFrame | NetworkxGraph | IGraph | Pairs
NodeTable: TypeAlias = FilePath | DataFrame
Members: TypeAlias = FilePath | DataFrame | Mapping[Any, Any] | Iterable[Iterable[Hashable]]
Source: TypeAlias = Driver | Ties


def is_path(value: object) -> TypeGuard[FilePath]:
    return isinstance(value, str | PathLike)


def is_driver(value: object) -> TypeGuard[Driver]:
    return _is_instance(value, "neo4j", "Driver")


def is_frame(value: object) -> TypeGuard[DataFrame]:
    return _is_instance(value, "pandas", "DataFrame")


def is_graph(value: object) -> TypeGuard[NetworkxGraph]:
    return _is_instance(value, "networkx", "Graph")


def is_igraph(value: object) -> TypeGuard[IGraph]:
    return _is_instance(value, "igraph", "Graph")


def _is_instance(value: object, library: str, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), kind, ()))
