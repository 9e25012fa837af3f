"""Algorithm 1 of Rozenshtein, Tatti and Gionis (2017)."""

from typing import NamedTuple

import numpy as np

from stc_neo4j import progress
from stc_neo4j.core.arrays import Flags, Indices
from stc_neo4j.core.graph import Graph, degrees
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.core.network import Network
from stc_neo4j.core.wedges import closed_sides, list_triangles
from stc_neo4j.methods.contract import Settings, Solution, pinned, weakening_order
from stc_neo4j.methods.forest import Forest, build_forest, release
from stc_neo4j.methods.tie_queue import NONE, Counts, TieQueue, build_queue, pop_worst, raise_key

# The kernel returns this often, so that progress shows and Ctrl-C is heard.
_TRIES_A_CALL = 200_000


class _Labels(NamedTuple):
    strong: Flags
    triangles: Indices
    low_sides: Indices
    high_sides: Indices


def greedy(network: Network, settings: Settings) -> Solution:
    """Start with all ties strong. Weaken the one in most violations, unless a community needs it.

    A tie is tried once, and equal ones in `weakening_order`. Ties in no violation stay strong
    unless `settings.minimal`. With k communities, at least 1 / (k + 1) as many open wedges are
    unviolated as in the best labeling, and at least half if no two communities share a tie.
    """
    graph = network.graph
    pinned_strong, pinned_weak = pinned(network, settings)
    strong = ~pinned_weak
    if pinned_weak.any():
        counts = Counts(degrees(graph, strong), closed_sides(graph, strong))
    else:
        counts = Counts(degrees(graph), 2 * network.triangles)
    risk = counts.strong_degree[graph.low] + counts.strong_degree[graph.high] - counts.closed
    forest = build_forest(network.communities.pieces, strong, risk)
    del risk
    queue = build_queue(graph, counts, weakening_order(network, settings), strong & ~pinned_strong)
    sides = np.empty((2, int(network.triangles.max(initial=0))), np.int32)
    labels = _Labels(strong, network.triangles, sides[0], sides[1])
    with progress.task("Labeling", network.tie_count) as advance:
        while tried := _try_ties(graph, counts, queue, forest, labels, int(not settings.minimal)):
            advance(tried)
    return Solution(strong)


@kernel
def _try_ties(
    graph: Graph, counts: Counts, queue: TieQueue, forest: Forest, labels: _Labels, fewest: int
) -> int:
    for tried in range(_TRIES_A_CALL):
        tie = pop_worst(graph, counts, queue, fewest)
        if tie == NONE:
            return tried
        if release(forest, tie):
            _weaken(graph, counts, queue, labels, tie)
    return _TRIES_A_CALL


@step
def _weaken(graph: Graph, counts: Counts, queue: TieQueue, labels: _Labels, tie: int) -> None:
    labels.strong[tie] = False
    low, high = graph.low[tie], graph.high[tie]
    counts.strong_degree[low] -= 1
    counts.strong_degree[high] -= 1
    if labels.triangles[tie] == 0:
        return
    list_triangles(graph, tie, labels.triangles[tie], labels.low_sides, labels.high_sides)
    for at in range(labels.triangles[tie]):
        for end, side in ((low, labels.low_sides[at]), (high, labels.high_sides[at])):
            counts.closed[side] -= 1
            if side < graph.first_tie[end + 1]:  # Then `end` is the high end of this side.
                raise_key(graph, queue, end, side)
