"""The main loop of `weighted`: try ties by falling cost, (violations + 1) / worth.

Costs are rounded down to four binary digits, which makes eight *bands* for each doubling. Costs
only fall, so a tie is filed in a band that may be too high, and is filed again when that band is
read. That happens at most eight times for each halving of its violations, even at a hub.
"""

from typing import NamedTuple

import numpy as np

from stc_neo4j import progress
from stc_neo4j.core.arrays import Flags, Floats, Indices
from stc_neo4j.core.graph import Graph
from stc_neo4j.core.intrinsics import AHEAD, prefetch
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.core.network import Network
from stc_neo4j.methods.greedy.counts import (
    Counts,
    build_counts,
    prefetch_arms,
    prefetch_degrees,
    prefetch_ends,
    prefetch_first_arms,
    violations,
    weaken,
)
from stc_neo4j.methods.greedy.forest import Forest, build_forest, prefetch_links, release

BANDS_A_DOUBLING = 8
# A float's exponent and the first three of its 52 binary places are its band.
_DROPPED_BITS = 49
# In place of a band, for a tie that has been tried. Real bands are positive.
_TRIED = 0
# A kernel returns this often, so that progress shows and Ctrl-C is heard.
_TIES_A_CALL = 1 << 14
_LOOK_AHEAD = 4


class Outcome(NamedTuple):
    strong: Flags
    untried: Flags
    """The candidates that were never tried, and so are still strong."""
    last_band: int
    """The band at which the work stopped. No untried candidate is in a higher one."""


class _Queue(NamedTuple):
    """The candidates, in the order in which those of one band are tried."""

    tie: Indices
    worth: Floats
    band: Indices


def weaken_costliest(
    network: Network, strong: Flags, candidates: Indices, worth: Floats, tries: int, floor: int = 1
) -> Outcome:
    """Try the costliest candidate, and weaken it unless a community needs it; `tries` times.

    `strong` is a valid labeling in which the candidates are strong. Those of one band are tried in
    the order given. None is tried in a band below `floor`.
    """
    graph, counts = network.graph, build_counts(network, strong.copy())
    queue = _Queue(candidates, worth[candidates], np.empty_like(candidates))
    _file_all(graph, counts, queue)
    forest = _forest_of_the_safest(network, counts.strong, queue)
    band = last_band = int(queue.band.max(initial=_TRIED))
    with progress.task("Labeling", tries) as advance:
        while tries > 0 and band >= floor:
            # One pass over all candidates serves a doubling's worth of bands.
            lowest = max(band - BANDS_A_DOUBLING + 1, floor)
            near = np.flatnonzero(queue.band >= lowest).astype(np.int32)
            while tries > 0 and band >= lowest:
                due = near[queue.band[near] == band]
                for start in range(0, len(due), _TIES_A_CALL):
                    batch = due[start : start + _TIES_A_CALL]
                    tried = _try_band(graph, counts, forest, queue, batch, band, tries)
                    tries -= tried
                    advance(tried)
                band, last_band = band - 1, band
            band = int(queue.band.max())
    untried = np.zeros(network.tie_count, np.bool_)
    untried[candidates[queue.band != _TRIED]] = True
    return Outcome(counts.strong, untried, last_band)


def _forest_of_the_safest(network: Network, strong: Flags, queue: _Queue) -> Forest:
    """Spanning trees of the ties that are likely to stay strong save searches for others."""
    risk = np.zeros(network.tie_count, np.int32)
    risk[queue.tie] = queue.band
    order = np.concatenate((queue.tie, np.flatnonzero(risk == 0).astype(np.int32)))
    return build_forest(network.communities.pieces, strong, risk, order)


@step
def _current_band(graph: Graph, counts: Counts, queue: _Queue, place: int) -> int:
    cost = (violations(graph, counts, queue.tie[place]) + 1) / queue.worth[place]
    return int(np.float64(cost).view(np.int64) >> _DROPPED_BITS)


@kernel
def _file_all(graph: Graph, counts: Counts, queue: _Queue) -> None:
    last = len(queue.tie) - 1
    for place in range(last + 1):
        prefetch_ends(graph, counts, queue.tie[min(place + 2 * AHEAD, last)])
        prefetch_degrees(graph, counts, queue.tie[min(place + AHEAD, last)])
        queue.band[place] = _current_band(graph, counts, queue, place)


@step
def _look_ahead(
    graph: Graph, counts: Counts, forest: Forest, queue: _Queue, due: Indices, at: int
) -> None:
    """Start loading what the ties after due[at] will need. This changes nothing but the speed."""
    last = len(due) - 1
    prefetch(queue.tie, due[min(at + 6 * _LOOK_AHEAD, last)])
    prefetch(queue.worth, due[min(at + 6 * _LOOK_AHEAD, last)])
    prefetch_ends(graph, counts, queue.tie[due[min(at + 4 * _LOOK_AHEAD, last)]])
    later = queue.tie[due[min(at + 2 * _LOOK_AHEAD, last)]]
    prefetch_degrees(graph, counts, later)
    prefetch_first_arms(graph, counts, later)
    prefetch(forest.tie_links.first, later)
    soon = queue.tie[due[min(at + _LOOK_AHEAD, last)]]
    prefetch_arms(graph, counts, soon)
    prefetch_links(forest, soon)


@kernel
def _try_band(
    graph: Graph, counts: Counts, forest: Forest, queue: _Queue, due: Indices, band: int, most: int
) -> int:
    """Try up to `most` of the `due` places that are still in `band`, and return how many."""
    tried = 0
    for at in range(len(due)):
        if tried == most:
            break
        _look_ahead(graph, counts, forest, queue, due, at)
        place = due[at]
        queue.band[place] = _current_band(graph, counts, queue, place)
        if queue.band[place] == band:
            queue.band[place] = _TRIED
            tried += 1
            if release(forest, queue.tie[place]):
                weaken(graph, counts, queue.tie[place])
    return tried
