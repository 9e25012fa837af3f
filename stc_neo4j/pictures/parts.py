"""Chooses whom to draw. A part is a mark on each node."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from stc_neo4j.core.arrays import Flags, Longs, Texts
from stc_neo4j.core.graph import degrees, inverse
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.core.network import Network
from stc_neo4j.errors import InputError
from stc_neo4j.wording import listed, shown

MOST_NODES = 5_000
MOST_TIES = 100_000

_SAMPLE_NODES = 1_500
_SAMPLE_TIES = 20_000
_WEAK_STEPS = 4


def size_of(network: Network, part: Flags) -> tuple[int, int]:
    """Its nodes, and the ties among them."""
    graph = network.graph
    return int(part.sum()), int(np.count_nonzero(part[graph.low] & part[graph.high]))


def fits(network: Network, part: Flags) -> bool:
    nodes, ties = size_of(network, part)
    return nodes <= MOST_NODES and ties <= MOST_TIES


def everybody_with_a_tie(network: Network) -> Flags:
    return degrees(network.graph) > 0


def ego_networks(network: Network, egos: Sequence[int]) -> Flags:
    graph = network.graph
    part = np.zeros(network.node_count, np.bool_)
    for ego in egos:
        part[ego] = True
        part[graph.neighbour[graph.first_arm[ego] : graph.first_arm[ego + 1]]] = True
    return part


def members_of(network: Network, communities: Sequence[int]) -> Flags:
    part = np.zeros(network.node_count, np.bool_)
    for community in communities:
        part[network.communities.members(community)] = True
    return part


def around_the_worst(labeling: Labeling, violations: Longs) -> tuple[int, Flags]:
    """The node of the largest component with the most violations, and the nodes nearest to it.

    A weak tie counts as several strong ones, so that the part follows the strong ties.
    """
    network, graph = labeling.network, labeling.network.graph
    lengths = np.where(labeling.strong, 1.0, _WEAK_STEPS)
    matrix = sparse.csr_array((lengths, (graph.low, graph.high)), (network.node_count,) * 2)
    _, component = connected_components(matrix, directed=False)
    reached = np.flatnonzero(component == np.bincount(component).argmax())[::-1]
    centre = int(reached[violations[reached].argmax()])
    place = inverse(np.argsort(dijkstra(matrix, directed=False, indices=centre), kind="stable"))
    ties_among_first = np.cumsum(np.bincount(np.maximum(place[graph.low], place[graph.high])))
    count = min(_SAMPLE_NODES, int(np.searchsorted(ties_among_first, _SAMPLE_TIES, "right")))
    return centre, place < min(count, len(reached))


def find_person(network: Network, names: Texts, text: str) -> int:
    """By id, or else by the name that the picture shows."""
    named = np.flatnonzero(names == text)
    if len(named) == 0 or (network.ids == text).any():
        return network.find_node(text)
    if len(named) > 1:
        raise InputError(
            f"{len(named):,} people are named {shown(text)}. "
            f"Give --ego one of their ids: {listed(network.ids[named])}."
        )
    return int(named[0])


def find_community(network: Network, name: str) -> int:
    names = network.communities.names
    found = np.flatnonzero(names == name)
    if len(found) == 0:
        raise InputError(
            f"No community is named {shown(name)}. Give --community one of these: {listed(names)}."
        )
    return int(found[0])
