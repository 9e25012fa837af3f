"""Seeded random tests of every reader: what was written is read back, and damage is refused."""

import json
import random
from functools import partial
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pytest

from stc_neo4j.errors import InputError
from stc_neo4j.files.export.labels import export_labels
from tests.files.support import attribute_of, read, rows_of, ties_of

NAMES = ["Zoë", "Jon Snow", "007", "7", "a,b", "<&>", "o'k", "Юлия", "x]", "data:", "n", "😀"]
WEIGHTS = [1e-05, 0.5, 1.0, 3.0, 2.5e20, -2.0]
TRIES = 45
NOISE = [*b'"\n\r\t,;:| #%*-<>[]{}&09e\xff\0', *b"  \n\n"]


def random_graph(rng, kind=nx.MultiDiGraph):
    graph = kind()
    names = rng.sample(NAMES, rng.randint(3, len(NAMES)))
    graph.add_nodes_from((name, {"club": rng.choice(NAMES)}) for name in names)
    for _ in range(rng.randint(1, 20)):
        graph.add_edge(*rng.sample(names, 2), weight=rng.choice(WEIGHTS))
    return graph


def through_igraph(method):
    def write(graph, path):
        copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        getattr(copy, method)(str(path))

    return write


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


def write_dl_edges(graph, path):
    number = {node: at for at, node in enumerate(graph, 1)}
    labels = ",".join(f'"{node}"' for node in graph)
    rows = "".join(f"{number[u]} {number[v]} {w}\n" for u, v, w in graph.edges(data="weight"))
    text = f"dl n={len(graph)}\nformat=edgelist1\nlabels:\n{labels}\ndata:\n{rows}"
    path.write_text(text, "utf-8")


def write_dl_matrix(graph, path):
    table = nx.to_pandas_adjacency(graph).to_csv(sep=" ", quoting=2, index_label=False)
    path.write_text(f"dl n={len(graph)}\nlabels embedded\ndata:\n{table}", "utf-8")


def write_apoc(graph, path):
    nodes = pd.DataFrame(graph.nodes(data="club"), columns=["_id", "club"])
    ties = pd.DataFrame(graph.edges(data="weight"), columns=["_start", "_end", "weight"])
    pd.concat([nodes, ties]).to_csv(path, index=False)


def write_matrix(graph, path):
    nx.to_pandas_adjacency(graph).to_csv(path)


# Each writer, with the options that read it, and whether it keeps repeated edges and attributes.
WRITERS = {
    "graphml": (nx.write_graphml, {}, True, True),
    "graphml by igraph": (through_igraph("write_graphml"), {"node_column": "name"}, True, True),
    "gexf": (nx.write_gexf, {}, True, True),
    "gml": (nx.write_gml, {}, True, True),
    "json": (write_json, {}, True, True),
    "apoc": (write_apoc, {}, True, True),
    "pajek": (nx.write_pajek, {}, True, False),
    "dl edges": (write_dl_edges, {}, True, False),
    "dl matrix": (write_dl_matrix, {}, False, False),
    "matrix": (write_matrix, {}, False, False),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_was_written_is_read_back(tmp_path, writer):
    write, options, has_repeats, has_attributes = WRITERS[writer]
    for seed in range(25):
        graph = random_graph(random.Random(seed), nx.MultiDiGraph if has_repeats else nx.Graph)
        write(graph, tmp_path / "network")
        network = read(tmp_path / "network", **options)
        found = zip(ties_of(network), rows_of(network)["weight"], strict=True)
        assert sorted((*tie, w) for tie, w in found) == sorted(graph.edges(data="weight")), seed
        assert set(network.ids) == set(graph)
        if has_attributes:
            clubs = {node: str(club) for node, club in attribute_of(network, "club").items()}
            assert clubs == dict(graph.nodes(data="club"))


def damaged(whole, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(whole) + 1)
        start = rng.randrange(len(whole) + 1)
        noise = rng.choice(
            [bytes(rng.choices(NOISE, k=rng.randrange(4))), whole[start : start + 20]]
        )
        whole = whole[:at] + noise + whole[at + rng.choice([0, 0, 1, 1, 5, 30, 10**6]) :]
    return whole


def count_refusals(whole, path, attempt, tries):
    """Damage the bytes in many ways. Each must give a sound network or an InputError."""
    rng, refused = random.Random(len(whole)), 0
    for _ in range(tries):
        path.write_bytes(damaged(whole, rng))
        try:
            network = attempt()
        except InputError:
            refused += 1
            continue
        assert all(network.ids)
        assert len(set(network.ids)) == len(network.ids)
        assert max(network.sources.max(), network.targets.max()) < len(network.ids)
        assert all(len(column) == len(network.sources) for column in network.row_columns.values())
        assert all(len(column) == len(network.ids) for column in network.node_columns.values())
    return refused


@pytest.mark.parametrize("writer", [*WRITERS, "csv", "xlsx", "parquet"])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, writer):
    path, graph = tmp_path / f"ties.{writer}", random_graph(random.Random(1))
    if writer in WRITERS:
        WRITERS[writer][0](graph, path)
    else:
        export_labels(path, nx.to_pandas_edgelist(graph).assign(strength="weak"))
    assert count_refusals(path.read_bytes(), path, lambda: read(path), TRIES)


@pytest.mark.parametrize("role", ["ties", "members", "nodes"])
def test_no_small_file_crashes_in_any_role_however_damaged(tmp_path, role):
    ties = [("ann", "bo"), ("bo", "cy"), ("cy", "di"), (1, 2), (2, 3), (3, 4)]
    files = sorted((Path(__file__).parent / "cases").glob("*/*"))
    refused = 0
    for file in (file for file in files if file.name != "expect.json"):
        arguments = {"ties": ties, role: tmp_path / file.name}
        refused += count_refusals(
            file.read_bytes(), arguments[role], partial(read, **arguments), TRIES // 15
        )
    assert refused
