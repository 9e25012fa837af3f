"""Labels that change one tie at a time, with the violations of every tie kept at hand."""

from typing import NamedTuple

import numpy as np

from stc_neo4j.core.arrays import Flags, Indices
from stc_neo4j.core.graph import Graph, degrees
from stc_neo4j.core.jit import step
from stc_neo4j.core.network import Network
from stc_neo4j.core.wedges import closed_sides, list_triangles


class Tally(NamedTuple):
    """See `core.wedges` for how violations follow from `strong_degree` and `closed`."""

    graph: Graph
    strong: Flags
    strong_degree: Indices
    closed: Indices
    triangles: Indices
    low_sides: Indices
    high_sides: Indices


def build_tally(network: Network, strong: Flags) -> Tally:
    """Start from a copy of `strong`."""
    graph = network.graph
    sides = np.empty((2, int(network.triangles.max(initial=0))), np.int32)
    counts = degrees(graph, strong), closed_sides(graph, strong)
    return Tally(graph, strong.copy(), *counts, network.triangles, sides[0], sides[1])


@step
def violations_of(tally: Tally, tie: int) -> int:
    """The violations that a strong tie is in, or that a weak one would add."""
    ends = tally.strong_degree[tally.graph.low[tie]] + tally.strong_degree[tally.graph.high[tie]]
    return int(ends - tally.closed[tie] - 2 * tally.strong[tie])


@step
def flip_label(tally: Tally, tie: int) -> int:
    """Give a tie the other label, and return the work that this took."""
    graph, triangles = tally.graph, tally.triangles[tie]
    change = -1 if tally.strong[tie] else 1
    tally.strong[tie] = change > 0
    low = graph.low[tie]
    tally.strong_degree[low] += change
    tally.strong_degree[graph.high[tie]] += change
    if triangles == 0:
        return 1
    list_triangles(graph, tie, triangles, tally.low_sides, tally.high_sides)
    for at in range(triangles):
        tally.closed[tally.low_sides[at]] += change
        tally.closed[tally.high_sides[at]] += change
    return int(3 * (graph.first_arm[low + 1] - graph.first_arm[low]))
