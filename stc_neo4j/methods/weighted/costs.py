"""Algorithm 1 with another argmax: the tie of the highest *cost*, (violations + 1) / worth.

Costs within about a tenth of each other share a level of the queue. A tie is therefore filed again
at most eight times for each halving of its violations, which keeps the work at a hub near linear.
"""

from typing import NamedTuple

import numpy as np

from stc_neo4j import progress
from stc_neo4j.core.arrays import Flags, Floats, Indices
from stc_neo4j.core.network import Network
from stc_neo4j.core.tally import build_tally
from stc_neo4j.methods.greedy.forest import build_forest
from stc_neo4j.methods.greedy.level_queue import NONE, build_level_queue, due_by_level
from stc_neo4j.methods.greedy.method import try_due_ties
from stc_neo4j.methods.greedy.spanning import safest_first


class Outcome(NamedTuple):
    strong: Flags
    untried: Flags
    """The candidates that were never tried, and so are still strong."""
    last_level: int
    """The level at which the work stopped. No untried candidate is at a higher one."""


def weaken_costliest(
    network: Network, strong: Flags, candidates: Indices, worth: Floats, tries: int, lowest: int = 0
) -> Outcome:
    """Try the costliest candidate, and weaken it unless a community needs it; `tries` times.

    `strong` is a valid labeling in which the candidates are strong. Those of one level are tried
    in the order given, and none at a level below `lowest`.
    """
    pieces, tally = network.communities.pieces, build_tally(network, strong)
    queue = build_level_queue(tally, candidates, strong, worth[candidates])
    safest = safest_first(pieces, len(strong), candidates, queue.level)
    forest = build_forest(pieces, strong, safest)
    del safest
    last_level = 0
    with progress.task("Labeling", tries) as advance:
        for due in due_by_level(queue, lowest):
            tried = try_due_ties(tally, forest, queue, due, tries)
            advance(tried)
            tries, last_level = tries - tried, due.level
            if tries == 0:
                break
    untried = np.zeros(len(strong), np.bool_)
    untried[candidates[queue.level != NONE]] = True
    return Outcome(tally.strong, untried, last_level)
