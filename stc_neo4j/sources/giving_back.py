"""Labels in the caller's own terms: on their graph, under their node keys, beside their rows."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from stc_neo4j.core.arrays import Column, objects
from stc_neo4j.core.graph import find_ties
from stc_neo4j.core.labeling import CONFIDENCE_COLUMN, LABEL_COLUMN, SCORE_COLUMN
from stc_neo4j.inputs import NetworkxGraph
from stc_neo4j.sources.in_result import Labeled
from stc_neo4j.wording import logger_for

log = logger_for(__name__)


def as_graph(labeled: Labeled) -> NetworkxGraph:
    """A copy of the caller's graph, or else a new one of the network, with the labels on it."""
    network, keys = labeled.labeling.network, _node_keys(labeled)
    own = labeled.source.own_graph()
    graph = _new_graph(labeled, keys) if own is None else own
    node = dict(zip(keys, network.number.tolist(), strict=True))
    edges: list[Any] = [
        edge for edge in graph.edges(data=True) if edge[0] in node and edge[1] in node
    ]
    ends = (np.array([node[edge[side]] for edge in edges], np.int32) for side in (0, 1))
    columns = labeled.labeling.columns_at(find_ties(network.graph, *ends))
    _warn_if_replaced([data.get(LABEL_COLUMN) for _, _, data in edges])
    for (_, _, data), values in zip(edges, _records(columns, len(edges)), strict=True):
        data.update(values)
    return graph


def as_rows(labeled: Labeled) -> pd.DataFrame:
    """A copy of the caller's frame, or else a frame of the rows that were read, with the labels."""
    network, frame = labeled.labeling.network, labeled.source.own_frame()
    raw, ties = network.raw, network.row_tie
    if frame is None:
        keys = objects(_node_keys(labeled))
        ends = {"source": keys[raw.sources], "target": keys[raw.targets]}
        others = {name: column for name, column in raw.row_columns.items() if name not in ends}
        frame = pd.DataFrame(ends | others).infer_objects()
    elif raw.row_positions is not None:
        ties = np.full(len(frame), -1, np.int32)
        ties[raw.row_positions] = network.row_tie
    if LABEL_COLUMN in frame:
        _warn_if_replaced(frame[LABEL_COLUMN].dropna().tolist())
    for name, values in labeled.labeling.columns_at(ties).items():
        frame[name] = values
    return frame


def _node_keys(labeled: Labeled) -> Sequence[Hashable]:
    """The caller's key for each node of `raw`. Where that tells no node apart, our own text."""
    network = labeled.labeling.network
    texts, keys = network.ids[network.number].tolist(), labeled.source.node_keys()
    if keys is None:
        return list(texts)
    renamed = (network.ids[network.number] != network.raw.ids).tolist()
    return [
        text if is_renamed or not isinstance(key, Hashable) else key
        for key, text, is_renamed in zip(keys, texts, renamed, strict=True)
    ]


def _new_graph(labeled: Labeled, keys: Sequence[Hashable]) -> NetworkxGraph:
    """An edge for each tie. Its weight is the sum of its rows', and the rest is its first row's."""
    raw = labeled.labeling.network.raw
    summed = {"weight", labeled.recipe.weight_property} - {
        LABEL_COLUMN,
        SCORE_COLUMN,
        CONFIDENCE_COLUMN,
    }
    graph: NetworkxGraph = nx.Graph()
    graph.add_nodes_from(zip(keys, _records(raw.node_columns, len(keys)), strict=True))
    rows = _records(raw.row_columns, len(raw.sources))
    for source, target, values in zip(
        raw.sources.tolist(), raw.targets.tolist(), rows, strict=True
    ):
        graph.add_edge(keys[source], keys[target])
        data = graph[keys[source]][keys[target]]
        for name, value in values.items():
            if name not in data:
                data[name] = value
            elif name in summed and not isinstance(value, str) and not isinstance(data[name], str):
                data[name] += value
    return graph


def _records(columns: dict[str, Column], count: int) -> Iterator[dict[str, Any]]:
    """Each row's values, without the missing ones."""
    lists = {name: column.tolist() for name, column in columns.items()}
    for row in range(count):
        values = ((name, column[row]) for name, column in lists.items())
        yield {name: value for name, value in values if value is not None and value == value}


def _warn_if_replaced(values: list[object]) -> None:
    if any(str(value) not in ("strong", "weak", "", "None") for value in values):
        log.warning("The labels replace other values of %r in the copy.", LABEL_COLUMN)
