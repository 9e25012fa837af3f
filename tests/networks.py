"""Small networks for tests, as networkx graphs with lists of communities."""

import random

import networkx as nx
import numpy as np

from stc_neo4j.core.arrays import texts
from stc_neo4j.core.network import build_network
from stc_neo4j.core.raw import Memberships, RawNetwork


def raw_network(graph, communities=()):
    index = {node: i for i, node in enumerate(graph)}
    rows = np.array([(index[u], index[v]) for u, v in graph.edges()], np.int32).reshape(-1, 2)
    pairs = [(index[node], c) for c, members in enumerate(communities) for node in members]
    pairs = np.array(pairs, np.int32).reshape(-1, 2)
    names = texts(f"c{c}" for c in range(len(communities)))
    memberships = Memberships(names, pairs[:, 0].copy(), pairs[:, 1].copy())
    return RawNetwork(texts(map(str, graph)), rows[:, 0].copy(), rows[:, 1].copy(), memberships)


def network_of(graph, communities=(), disconnected="pieces"):
    return build_network(raw_network(graph, communities), disconnected)


def tie_list(network):
    """Each tie as a frozenset of its integer ids, in the network's own order."""
    return [frozenset(map(int, network.tie_ids(tie))) for tie in range(network.tie_count)]


def tie_set(network, marked):
    return {tie for tie, mark in zip(tie_list(network), marked, strict=True) if mark}


def random_case(seed, most_nodes=8, most_ties=13, most_communities=3):
    """A graph with at least one tie, and communities that may overlap or be disconnected."""
    rng = random.Random(seed)
    nodes = rng.randint(max(3, most_nodes // 2), most_nodes)
    graph = nx.gnm_random_graph(nodes, rng.randint(max(1, most_ties // 2), most_ties), seed=seed)
    count = rng.randint(1, most_communities)
    return graph, [rng.sample(range(nodes), rng.randint(1, nodes)) for _ in range(count)]


def karate():
    graph = nx.karate_club_graph()
    clubs = nx.utils.groups(nx.get_node_attributes(graph, "club"))
    return graph, [sorted(members) for members in clubs.values()]


def strong_in(result):
    """The strong ties of a public function's result, each as a frozenset of integer ids."""
    frame = result.to_pandas()
    strong = frame[frame.strength == "strong"]
    return {frozenset(map(int, tie)) for tie in zip(strong.source, strong.target, strict=True)}
