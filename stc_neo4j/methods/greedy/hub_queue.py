"""The ties in many violations, by most violations and then by the weakening order.

A hub's every tie changes its count when one of them is weakened. So a tie waits in a heap at its
high end, under a key that leaves that end's degree out, and only nodes are queued by *level*, the
violations of their best tie. Counts only fall, so keys and levels may be stale upper bounds: each
is corrected when it comes to the top.
"""

from typing import NamedTuple

import numpy as np

from stc_neo4j.core.arrays import Flags, Indices, Longs
from stc_neo4j.core.graph import Graph, inverse
from stc_neo4j.core.intrinsics import prefetch
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.methods.greedy.counts import Counts

NONE = -1
_LAST_RANK = 2**31 - 1
_ONE_KEY = 1 << 32
# Children in a node's heap: four share a cache line, and halve its depth.
_FAN = 4
# Entries of HubQueue.state.
_LEVEL, _DUE_COUNT, _SERVED = 0, 1, 2


class HubQueue(NamedTuple):
    """An entry is key << 32 | (_LAST_RANK - rank), so the largest one is the next to try."""

    order: Indices
    """The tie of each rank."""
    rank: Indices
    entries: Longs
    """The heap of node v starts at graph.first_tie[v]."""
    heap_size: Indices
    position: Indices
    """Where in `entries` each rank is, or NONE."""
    first_at_level: Indices
    next_at_level: Indices
    due: Longs
    """A heap of the nodes at the current level, as (_LAST_RANK - rank) << 32 | node."""
    state: Longs


def build_hub_queue(graph: Graph, counts: Counts, order: Indices, waiting: Flags) -> HubQueue:
    node_count = len(counts.strong_degree)
    levels = 2 * int(counts.strong_degree.max(initial=0)) + 1
    queue = HubQueue(
        order=order,
        rank=inverse(order),
        entries=np.empty(len(order), np.int64),
        heap_size=np.zeros(node_count, np.int32),
        position=np.full(len(order), NONE, np.int32),
        first_at_level=np.full(levels, NONE, np.int32),
        next_at_level=np.empty(node_count, np.int32),
        due=np.empty(node_count, np.int64),
        state=np.array([levels, 0, NONE], np.int64),
    )
    _fill(graph, counts, queue, waiting)
    return queue


@step
def pop_worst(graph: Graph, counts: Counts, queue: HubQueue, fewest: int) -> int:
    """Remove and return the tie in most violations, or NONE if that is less than `fewest`."""
    state = queue.state
    if state[_SERVED] != NONE:
        _file(graph, counts, queue, state[_SERVED])
        state[_SERVED] = NONE
    while True:
        while state[_DUE_COUNT] == 0:
            if state[_LEVEL] <= fewest:
                return NONE
            state[_LEVEL] -= 1
            node = queue.first_at_level[state[_LEVEL]]
            while node != NONE:
                following = queue.next_at_level[node]
                _file(graph, counts, queue, node)
                node = following
        claim = _pop_due(queue)
        node = claim & _LAST_RANK
        level = _correct_top(graph, counts, queue, node)
        if level == state[_LEVEL] and claim == _claim(graph, queue, node):
            state[_SERVED] = node
            return _pop_top(graph, queue, node)
        _file(graph, counts, queue, node)


@step
def raise_keys(graph: Graph, counts: Counts, queue: HubQueue, tie: int) -> None:
    """After `weaken`: the other sides of its triangles keep their counts though a degree fell."""
    for at in range(counts.triangles[tie]):
        for end, side in (
            (graph.low[tie], counts.low_sides[at]),
            (graph.high[tie], counts.high_sides[at]),
        ):
            if side < graph.first_tie[end + 1]:  # Then `end` is the high end of this side.
                place = queue.position[queue.rank[side]]
                if place != NONE:
                    _sift_up(queue, graph.first_tie[end], place, queue.entries[place] + _ONE_KEY)


@step
def _key(graph: Graph, counts: Counts, tie: int) -> int:
    return int(counts.strong_degree[graph.low[tie]] - 2 - counts.closed[tie])


@step
def _tie_of(queue: HubQueue, entry: int) -> int:
    return int(queue.order[_LAST_RANK - (entry & _LAST_RANK)])


@step
def _claim(graph: Graph, queue: HubQueue, node: int) -> int:
    return int((queue.entries[graph.first_tie[node]] & _LAST_RANK) << 32 | node)


@step
def _file(graph: Graph, counts: Counts, queue: HubQueue, node: int) -> None:
    if queue.heap_size[node] == 0:
        return
    level = _correct_top(graph, counts, queue, node)
    if level == queue.state[_LEVEL]:
        _push_due(queue, _claim(graph, queue, node))
    else:
        queue.next_at_level[node] = queue.first_at_level[level]
        queue.first_at_level[level] = node


@step
def _correct_top(graph: Graph, counts: Counts, queue: HubQueue, node: int) -> int:
    """Bring a node's best tie to the top of its heap, and return that tie's violations."""
    base = graph.first_tie[node]
    while True:
        entry = queue.entries[base]
        key = _key(graph, counts, _tie_of(queue, entry))
        if key == entry >> 32:
            return int(key + counts.strong_degree[node])
        _sift_down(queue, base, queue.heap_size[node], key << 32 | entry & _LAST_RANK)


@step
def _pop_top(graph: Graph, queue: HubQueue, node: int) -> int:
    base = graph.first_tie[node]
    tie = _tie_of(queue, queue.entries[base])
    queue.heap_size[node] -= 1
    size = queue.heap_size[node]
    _sift_down(queue, base, size, queue.entries[base + size])
    queue.position[queue.rank[tie]] = NONE
    return tie


@step
def _put(queue: HubQueue, at: int, entry: int) -> None:
    queue.entries[at] = entry
    queue.position[_LAST_RANK - (entry & _LAST_RANK)] = at


@step
def _sift_up(queue: HubQueue, base: int, at: int, entry: int) -> None:
    while at > base:
        parent = base + ((at - base - 1) // _FAN)
        if queue.entries[parent] > entry:
            break
        _put(queue, at, queue.entries[parent])
        at = parent
    _put(queue, at, entry)


@step
def _sift_down(queue: HubQueue, base: int, size: int, entry: int) -> None:
    """Put `entry` in place of the top of a heap."""
    at, first_child, end = base, base + 1, base + size
    while first_child < end:
        child, grandchildren = first_child, base + _FAN * (first_child - base) + 1
        prefetch(queue.entries, grandchildren)
        prefetch(queue.entries, grandchildren + _FAN * _FAN // 2)
        prefetch(queue.entries, grandchildren + _FAN * _FAN - 1)
        for other in range(first_child + 1, min(first_child + _FAN, end)):
            child = other if queue.entries[other] > queue.entries[child] else child
        if entry > queue.entries[child]:
            break
        _put(queue, at, queue.entries[child])
        at, first_child = child, base + _FAN * (child - base) + 1
    _put(queue, at, entry)


@step
def _push_due(queue: HubQueue, claim: int) -> None:
    at = queue.state[_DUE_COUNT]
    queue.state[_DUE_COUNT] += 1
    while at > 0 and queue.due[(at - 1) >> 1] < claim:
        queue.due[at] = queue.due[(at - 1) >> 1]
        at = (at - 1) >> 1
    queue.due[at] = claim


@step
def _pop_due(queue: HubQueue) -> int:
    due = queue.due
    queue.state[_DUE_COUNT] -= 1
    size = queue.state[_DUE_COUNT]
    top, last = due[0], due[size]
    at, child = 0, 1
    while child < size:
        child += due[child + 1] > due[child]
        if last >= due[child]:
            break
        due[at] = due[child]
        at, child = child, 2 * child + 1
    due[at] = last
    return int(top)


@kernel
def _fill(graph: Graph, counts: Counts, queue: HubQueue, waiting: Flags) -> None:
    for rank in range(len(queue.order)):
        tie = queue.order[rank]
        if waiting[tie]:
            node = graph.high[tie]
            base = graph.first_tie[node]
            entry = _key(graph, counts, tie) << 32 | _LAST_RANK - rank
            _sift_up(queue, base, base + queue.heap_size[node], entry)
            queue.heap_size[node] += 1
    for node in range(len(queue.heap_size)):
        _file(graph, counts, queue, node)
