from collections import Counter
from statistics import mean

import networkx as nx
import pytest

from stc_neo4j import stats
from tests import reference
from tests.networks import random_case


def test_every_column_follows_its_definition():
    for seed in range(25):
        graph, communities = random_case(seed, 14, 30, 6)
        communities += [communities[0], list(next(iter(graph.edges)))]
        pieces = reference.pieces(graph, communities)
        memberships = Counter(node for piece in pieces for node in piece)
        expected = {
            "nodes": len(graph),
            "ties": graph.number_of_edges(),
            "open_wedges": len(reference.open_wedges(graph)),
            "communities": len(communities),
            "pieces": len(pieces),
            "member_nodes": len(memberships),
            "inner_ties": sum(any(t <= p for p in pieces) for t in reference.ties_of(graph)),
            "mean_density": mean(nx.density(graph.subgraph(piece)) for piece in pieces),
            "min_size": min(map(len, pieces)),
            "mean_size": mean(map(len, pieces)),
            "max_memberships": max(memberships.values()),
            "mean_memberships": mean(memberships.values()),
        }
        assert stats(graph, members=communities).to_dict("records") == [pytest.approx(expected)]


def test_describes_only_the_largest_piece_if_asked():
    row = stats(nx.path_graph(6), members=[[0, 1, 3, 4, 5]], disconnected="largest").iloc[0]
    assert (row.pieces, row.member_nodes, row.inner_ties) == (1, 3, 2)


def test_without_communities_means_and_extremes_are_missing():
    table = stats(nx.path_graph(3))
    assert list(table.columns[table.isna().all()]) == [
        "mean_density",
        "min_size",
        "mean_size",
        "max_memberships",
        "mean_memberships",
    ]
