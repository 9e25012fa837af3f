"""The untried ties once none is in many violations: a bitmap of ranks for each count, or *level*.

Counts only fall, so a tie may be filed too high, and is filed again when that level is read. That
happens at most once a level, and a bitmap gives the ties in the weakening order without a sort.
"""

from typing import NamedTuple

import numpy as np

from stc_neo4j.core.arrays import Flags, Indices, Longs
from stc_neo4j.core.graph import Graph
from stc_neo4j.core.intrinsics import AHEAD, lowest_bit
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.methods.greedy.counts import Counts, prefetch_degrees, prefetch_ends, violations

_BATCH = 1024
# Entries of LevelQueue.state.
LEVEL, _NEXT_WORD = 0, 1


class LevelQueue(NamedTuple):
    order: Indices
    """The tie of each rank."""
    bits: Longs
    """A row for each level."""
    batch: Indices
    state: Longs


def build_level_queue(
    graph: Graph, counts: Counts, order: Indices, untried: Flags, levels: int
) -> LevelQueue:
    """Every untried tie must be in fewer than `levels` violations."""
    queue = LevelQueue(
        order=order,
        bits=np.zeros((levels, len(order) // 64 + 1), np.int64),
        batch=np.empty(_BATCH + 64, np.int32),
        state=np.array([levels - 1, 0], np.int64),
    )
    _fill(graph, counts, queue, untried)
    return queue


@step
def next_batch(graph: Graph, counts: Counts, queue: LevelQueue, fewest: int) -> int:
    """Put the next ranks of the highest level into `batch`, and return how many.

    Returns 0 when no tie is left in `fewest` violations or more.
    """
    state, words = queue.state, queue.bits.shape[1]
    size = 0
    while size == 0:
        if state[_NEXT_WORD] == words:
            state[LEVEL], state[_NEXT_WORD] = state[LEVEL] - 1, 0
        level, word = state[LEVEL], state[_NEXT_WORD]
        if level < fewest:
            return 0
        filed = 0
        while word < words and filed < _BATCH:
            bits = queue.bits[level, word]
            while bits:
                queue.batch[filed] = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                filed += 1
            word += 1
        state[_NEXT_WORD] = word
        for at in range(filed):
            prefetch_ends(graph, counts, queue.order[queue.batch[min(at + 2 * AHEAD, filed - 1)]])
            prefetch_degrees(graph, counts, queue.order[queue.batch[min(at + AHEAD, filed - 1)]])
            rank = queue.batch[at]
            count = violations(graph, counts, queue.order[rank])
            # No branch: a bit that is set again at this level is never read.
            file_rank(queue, rank, count)
            queue.batch[size] = rank
            size += count == level
    return size


@step
def file_rank(queue: LevelQueue, rank: int, level: int) -> None:
    queue.bits[level, rank >> 6] |= 1 << (rank & 63)


@kernel
def _fill(graph: Graph, counts: Counts, queue: LevelQueue, untried: Flags) -> None:
    last = len(queue.order) - 1
    for rank in range(last + 1):
        prefetch_degrees(graph, counts, queue.order[min(rank + 2 * AHEAD, last)])
        if untried[queue.order[rank]]:
            file_rank(queue, rank, violations(graph, counts, queue.order[rank]))
