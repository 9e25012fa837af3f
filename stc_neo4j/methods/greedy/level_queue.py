"""A queue of untried ties that gives those of the highest *level* first.

For `greedy` a tie's level is its number of violations. For `weighted` it is the logarithm of
(violations + 1) / worth, rounded down to eight levels for each doubling. Levels only fall, so a
tie may be filed too high. It is filed again when that level is read, at most once a level.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stc_neo4j.core.arrays import Flags, Floats, Indices, Longs
from stc_neo4j.core.intrinsics import AHEAD, prefetch
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.core.tally import Tally, prefetch_flip, prefetch_violations, violations_of_strong
from stc_neo4j.methods.greedy.forest import Forest, prefetch_links

NONE = -1
"""In place of a tie, or of the level of a tie that has left the queue."""
LEVELS_A_DOUBLING = 8
# The exponent of a float and the first 3 of its 52 binary places make such a logarithm, and unlike
# `log` they are the same on every machine.
_DROPPED_BITS = 49
# The queue is read in stretches, so that progress shows and Ctrl-C is heard between them.
_STRETCH = 1 << 17
# As many ties as stay in the processor's cache between `_sift_batch` and their turn.
_BATCH = 1024
_LOOK_AHEAD = 4
# Entries of Due.cursor. The places from _NEXT to _BATCH_END are what is left of the current batch.
_NEXT, _BATCH_END, _NEXT_BATCH = 0, 1, 2


class LevelQueue(NamedTuple):
    """Each array has an entry for each *place*. Within a level, the first place is tried first."""

    tie: Indices
    worth: Floats
    """Empty if levels are plain numbers of violations."""
    level: NDArray[np.int16]


class Due(NamedTuple):
    """Some places that are filed at the highest level of a queue."""

    level: int
    places: Longs
    cursor: Longs


def build_level_queue(
    tally: Tally, ties: Indices, untried: Flags, worth: Floats | None = None
) -> LevelQueue:
    """Queue those of `ties` that are `untried`, which must be strong.

    `worth` has an entry for each of `ties`. Without it, none may be in 2 ** 15 violations or more.
    """
    queue = LevelQueue(ties, np.empty(0) if worth is None else worth, np.empty(len(ties), np.int16))
    _file_all(tally, queue, untried)
    return queue


def due_by_level(queue: LevelQueue, lowest: int) -> Iterator[Due]:
    """The places of each level in turn, down to `lowest`. Use up each before taking the next."""
    starts = range(0, len(queue.level), _STRETCH)
    stretches = [queue.level[start : start + _STRETCH] for start in starts]
    highest = [int(stretch.max()) for stretch in stretches]
    while (level := max(highest, default=NONE)) >= lowest:
        for number, stretch in enumerate(stretches):
            if highest[number] == level:
                yield Due(
                    level, starts[number] + np.flatnonzero(stretch == level), np.zeros(3, np.int64)
                )
                highest[number] = int(stretch.max())


@step
def pop_due(tally: Tally, forest: Forest, queue: LevelQueue, due: Due) -> int:
    """Remove and return the first due tie that is still at its level, or NONE if there is none.

    It also starts loading what the ties after it will need from `tally` and `forest`.
    """
    cursor, places = due.cursor, due.places
    while True:
        while cursor[_NEXT] == cursor[_BATCH_END]:
            if cursor[_NEXT_BATCH] == len(places):
                return NONE
            _sift_batch(tally, queue, due)
        at, last = cursor[_NEXT], cursor[_BATCH_END] - 1
        cursor[_NEXT] = at + 1
        later = queue.tie[places[min(at + 2 * _LOOK_AHEAD, last)]]
        soon = queue.tie[places[min(at + _LOOK_AHEAD, last)]]
        prefetch_flip(tally, later, soon)
        prefetch_links(forest, later, soon)
        if _refile(tally, queue, places[at]) == due.level:
            queue.level[places[at]] = NONE
            return int(queue.tie[places[at]])


@step
def _sift_batch(tally: Tally, queue: LevelQueue, due: Due) -> None:
    """File the next batch of due places again, and keep only those that are still at the level.

    Most have fallen, and a loop without a branch finds that out the fastest.
    """
    places, first = due.places, due.cursor[_NEXT_BATCH]
    last, kept = min(first + _BATCH, len(places)) - 1, first
    for at in range(first, last + 1):
        ahead = places[min(at + 3 * AHEAD, last)]
        prefetch(queue.tie, ahead)
        prefetch(queue.worth, min(ahead, len(queue.worth)))
        later, soon = places[min(at + 2 * AHEAD, last)], places[min(at + AHEAD, last)]
        prefetch_violations(tally, queue.tie[later], queue.tie[soon])
        places[kept] = places[at]
        kept += _refile(tally, queue, places[at]) == due.level
    due.cursor[_NEXT], due.cursor[_BATCH_END], due.cursor[_NEXT_BATCH] = first, kept, last + 1


@step
def _refile(tally: Tally, queue: LevelQueue, place: int) -> int:
    """File a place at the level that its tie has now, and return that level."""
    level = violations_of_strong(tally, queue.tie[place])
    if len(queue.worth):
        level = int(np.float64((level + 1) / queue.worth[place]).view(np.int64) >> _DROPPED_BITS)
    queue.level[place] = level
    return level


@kernel
def _file_all(tally: Tally, queue: LevelQueue, untried: Flags) -> None:
    ties, last = queue.tie, len(queue.tie) - 1
    for at in range(last + 1):
        prefetch_violations(tally, ties[min(at + 2 * AHEAD, last)], ties[min(at + AHEAD, last)])
        queue.level[at] = NONE
        if untried[ties[at]]:
            _refile(tally, queue, at)
