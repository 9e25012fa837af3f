"""What the public functions take as a network, and the keywords that they share."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from stc_neo4j.files.options import FileOptions
from stc_neo4j.options import Detector, Disconnected

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from neo4j import Driver

FilePath: TypeAlias = str | PathLike[str]
Ties: TypeAlias = "FilePath | pd.DataFrame | nx.Graph[Any]"
Source: TypeAlias = "Driver | Ties"
Members: TypeAlias = (
    "FilePath | pd.DataFrame | Mapping[Any, Iterable[Hashable]] | Iterable[Iterable[Hashable]]"
)


class SourceOptions(FileOptions, total=False):
    """Each keyword means what the flag of its name means."""

    # With a driver.
    database: str
    node_labels: str | Sequence[str]
    rel_types: str | Sequence[str]
    id_property: str
    member_rel: str
    community_label: str
    detect: Detector

    # With a file, a frame or a networkx graph.
    members: Members
    nodes: "FilePath | pd.DataFrame"

    # With either.
    community_property: str
    whole_graph: bool
    disconnected: Disconnected
    write_property: str
