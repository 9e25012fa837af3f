"""Each tie's violations, kept up to date as ties are weakened: see `core.wedges`."""

from typing import NamedTuple

import numpy as np

from stc_neo4j.core.arrays import Flags, Indices
from stc_neo4j.core.graph import Graph, degrees
from stc_neo4j.core.intrinsics import AHEAD, prefetch
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.core.network import Network
from stc_neo4j.core.wedges import closed_sides, list_triangles


class Counts(NamedTuple):
    strong: Flags
    strong_degree: Indices
    closed: Indices
    triangles: Indices
    low_sides: Indices
    """The other sides of the triangles on the tie that was weakened last."""
    high_sides: Indices


def build_counts(network: Network, strong: Flags) -> Counts:
    graph, triangles = network.graph, network.triangles
    sides = np.empty((2, int(triangles.max(initial=0))), np.int32)
    if strong.all():
        return Counts(strong, degrees(graph), 2 * triangles, triangles, *sides)
    return Counts(strong, degrees(graph, strong), closed_sides(graph, strong), triangles, *sides)


@step
def violations(graph: Graph, counts: Counts, tie: int) -> int:
    """Of a strong tie."""
    ends = counts.strong_degree[graph.low[tie]] + counts.strong_degree[graph.high[tie]]
    return int(ends - 2 - counts.closed[tie])


def violations_among(graph: Graph, counts: Counts, among: Flags) -> Indices:
    """The violations of each marked tie, and 0 for the others."""
    found = np.zeros(len(among), np.int32)
    _list_violations(graph, counts, among, found)
    return found


@step
def weaken(graph: Graph, counts: Counts, tie: int) -> None:
    counts.strong[tie] = False
    counts.strong_degree[graph.low[tie]] -= 1
    counts.strong_degree[graph.high[tie]] -= 1
    if counts.triangles[tie]:
        list_triangles(graph, tie, counts.triangles[tie], counts.low_sides, counts.high_sides)
        for at in range(counts.triangles[tie]):
            counts.closed[counts.low_sides[at]] -= 1
            counts.closed[counts.high_sides[at]] -= 1


# Past the processor's cache, waiting for memory is most of the time. Each of these starts loading
# what the next one reads, and the last what `weaken` reads.


@step
def prefetch_ends(graph: Graph, counts: Counts, tie: int) -> None:
    prefetch(graph.low, tie)
    prefetch(graph.high, tie)
    prefetch(counts.closed, tie)


@step
def prefetch_degrees(graph: Graph, counts: Counts, tie: int) -> None:
    prefetch(counts.strong_degree, graph.low[tie])
    prefetch(counts.strong_degree, graph.high[tie])


@step
def prefetch_first_arms(graph: Graph, counts: Counts, tie: int) -> None:
    prefetch(counts.triangles, tie)
    prefetch(counts.strong, tie)
    prefetch(graph.first_arm, graph.low[tie])
    prefetch(graph.first_arm, graph.high[tie])


@step
def prefetch_arms(graph: Graph, counts: Counts, tie: int) -> None:
    if counts.triangles[tie]:
        for end in (graph.low[tie], graph.high[tie]):
            prefetch(graph.neighbour, graph.first_arm[end])
            prefetch(graph.arm_tie, graph.first_arm[end])
            prefetch(graph.neighbour, graph.first_arm[end + 1] - 1)
            prefetch(graph.arm_tie, graph.first_arm[end + 1] - 1)


@kernel
def _list_violations(graph: Graph, counts: Counts, among: Flags, found: Indices) -> None:
    for tie in range(len(found)):
        prefetch_degrees(graph, counts, min(tie + 2 * AHEAD, len(found) - 1))
        if among[tie]:
            found[tie] = violations(graph, counts, tie)
