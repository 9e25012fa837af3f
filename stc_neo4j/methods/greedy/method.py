"""The main loop, over two queues that give the ties in one order: hubs' ties, then the rest."""

from stc_neo4j import progress
from stc_neo4j.core.arrays import Flags
from stc_neo4j.core.graph import Graph
from stc_neo4j.core.intrinsics import prefetch
from stc_neo4j.core.jit import kernel
from stc_neo4j.core.network import Network
from stc_neo4j.methods.contract import Settings, Solution, pinned, weakening_order
from stc_neo4j.methods.greedy.counts import (
    Counts,
    build_counts,
    prefetch_arms,
    prefetch_first_arms,
    violations,
    violations_among,
    weaken,
)
from stc_neo4j.methods.greedy.forest import Forest, build_forest, prefetch_links, release
from stc_neo4j.methods.greedy.hub_queue import (
    NONE,
    HubQueue,
    build_hub_queue,
    pop_worst,
    raise_keys,
)
from stc_neo4j.methods.greedy.level_queue import (
    LEVEL,
    LevelQueue,
    build_level_queue,
    file_rank,
    next_batch,
)

# Ties in this many violations or more go through the hub queue. A level takes a bit a tie.
_LEVELS = 128
# A kernel returns this often, so that progress shows and Ctrl-C is heard.
_TRIES_A_CALL = 200_000
_LOOK_AHEAD = 4


def greedy(network: Network, settings: Settings) -> Solution:
    """Start with all ties strong. Weaken the one in most violations, unless a community needs it.

    A tie is tried once, and equal ones in `weakening_order`. Ties in no violation stay strong
    unless `settings.minimal`. With k communities, at least 1 / (k + 1) as many open wedges are
    unviolated as in the best labeling, and at least half if no two communities share a tie.
    """
    graph, order = network.graph, weakening_order(network, settings)
    pinned_strong, pinned_weak = pinned(network, settings)
    counts = build_counts(network, ~pinned_weak)
    untried = ~(pinned_strong | pinned_weak)
    at_start = violations_among(graph, counts, untried)
    forest = build_forest(network.communities.pieces, counts.strong, at_start, order)
    in_many = at_start >= _LEVELS
    del at_start

    with progress.task("Labeling", network.tie_count) as advance:
        if in_many.any():
            hubs = build_hub_queue(graph, counts, order, in_many)
            while tried := _try_hubs_ties(graph, counts, forest, hubs, untried, _LEVELS):
                advance(tried)
            del hubs
        rest = build_level_queue(graph, counts, order, untried, _LEVELS)
        while tried := _try_the_rest(graph, counts, forest, rest, int(not settings.minimal)):
            advance(tried)
    return Solution(counts.strong)


@kernel
def _try_hubs_ties(
    graph: Graph, counts: Counts, forest: Forest, queue: HubQueue, untried: Flags, fewest: int
) -> int:
    for tried in range(_TRIES_A_CALL):
        tie = pop_worst(graph, counts, queue, fewest)
        if tie == NONE:
            return tried
        untried[tie] = False
        if release(forest, tie):
            weaken(graph, counts, tie)
            raise_keys(graph, counts, queue, tie)
    return _TRIES_A_CALL


@kernel
def _try_the_rest(
    graph: Graph, counts: Counts, forest: Forest, queue: LevelQueue, fewest: int
) -> int:
    tried = 0
    while tried < _TRIES_A_CALL:
        size = next_batch(graph, counts, queue, fewest)
        if size == 0:
            break
        for at in range(size):
            later = queue.order[queue.batch[min(at + 2 * _LOOK_AHEAD, size - 1)]]
            prefetch_first_arms(graph, counts, later)
            prefetch(forest.tie_links.first, later)
            soon = queue.order[queue.batch[min(at + _LOOK_AHEAD, size - 1)]]
            prefetch_arms(graph, counts, soon)
            prefetch_links(forest, soon)
            tie = queue.order[queue.batch[at]]
            count = violations(graph, counts, tie)
            if count < queue.state[LEVEL]:
                file_rank(queue, queue.batch[at], count)
                continue
            tried += 1
            if release(forest, tie):
                weaken(graph, counts, tie)
    return tried
