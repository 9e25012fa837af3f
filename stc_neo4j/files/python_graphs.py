"""A networkx graph of any kind."""

from typing import TYPE_CHECKING, Any

import numpy as np

from stc_neo4j.core.arrays import texts
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.tables.ids import id_text
from stc_neo4j.files.tables.properties import from_records
from stc_neo4j.wording import shown

if TYPE_CHECKING:
    import networkx as nx


def network_from_graph(graph: "nx.Graph[Any]", name: str) -> RawNetwork:
    nodes: dict[str, object] = {}
    for node in graph:
        text = id_text(node)
        if not text:
            raise InputError(f"{name} has a node without an id: {node!r}.")
        if text in nodes:
            raise InputError(
                f"{name} has two nodes whose id is {shown(text)} as text. Rename one of them."
            )
        nodes[text] = node
    position = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    return RawNetwork(
        texts(nodes),
        np.fromiter((position[edge[0]] for edge in edges), np.int32, len(edges)),
        np.fromiter((position[edge[1]] for edge in edges), np.int32, len(edges)),
        row_columns=from_records([edge[2] for edge in edges]),
        node_columns=from_records([attributes for _, attributes in graph.nodes(data=True)]),
    )
