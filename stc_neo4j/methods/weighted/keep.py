"""`weighted` labels for a graph that has changed, with few flips of the stored ones."""

import math

import numpy as np

from stc_neo4j.core.arrays import STRONG, UNLABELED, Codes, Flags, Floats, Indices
from stc_neo4j.core.bridges import needed_ties
from stc_neo4j.core.groups import crossing_ties
from stc_neo4j.core.network import Network
from stc_neo4j.core.wedges import count_violations
from stc_neo4j.methods.contract import Settings, Solution
from stc_neo4j.methods.weighted.bands import BANDS_A_DOUBLING, weaken_costliest
from stc_neo4j.methods.weighted.method import Plan, follow, make_plan
from stc_neo4j.methods.worth import tie_scores

# A strong tie is out of date once it costs 16 times what a fresh run accepts.
_OUTDATED_BANDS = 4 * BANDS_A_DOUBLING
# How far the result may be from a fresh run. Each comes with a margin for chance: see `_chance`.
_EXTRA_VIOLATIONS = 0.25
_OTHER_STRONG_COUNT = 0.02
_LOWER_MEAN_SCORE = 0.01
# The shares of the disagreements with a fresh run that are given up, until the result is near it.
_CONCESSIONS = (0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4)


def keep_weighted(network: Network, settings: Settings, stored: Codes) -> Solution:
    """Keep the stored labels, and flip only what it takes to stay near a fresh run of `weighted`.

    New ties get the fresh run's labels. The result is valid and follows the pins, and the ties that
    `weighted` never weakens for their weight are strong. It is *near* the fresh run: it has the
    same number of strong ties within 2%, their mean score is at most 0.01 lower, and it has at
    most 25% more violations, each with a margin for chance that matters on small graphs.

    On an unchanged graph no label flips. That is certain for the seed that made the labels; for
    other seeds the limits are set well beyond the differences between seeds.
    """
    plan = make_plan(network, settings)
    fresh, untried, last_band = follow(network, plan)
    strong = np.where(stored == UNLABELED, fresh, stored == STRONG) & plan.allowed | plan.sure
    if not np.array_equal(strong, fresh):
        strong = _reconnect(network, plan, strong)
        doubtful = _among(plan, strong & ~fresh)
        floor = last_band + _OUTDATED_BANDS
        strong = weaken_costliest(
            network, strong, doubtful, plan.worth, len(doubtful), floor
        ).strong
        strong = _approach(network, plan, tie_scores(network, settings), strong, fresh)
    for_communities = needed_ties(network.communities.pieces, strong) & ~(untried | plan.sure)
    return Solution(strong, on_merit=strong & ~for_communities)


def _among(plan: Plan, marked: Flags) -> Indices:
    """The marked candidates, by rising worth."""
    return plan.candidates[marked[plan.candidates]]


def _reconnect(network: Network, plan: Plan, strong: Flags) -> Flags:
    """Add the cheapest ties that join the parts of each broken community."""
    crossing = crossing_ties(network.communities.pieces, strong) & plan.allowed
    if not crossing.any():
        return strong
    ties = _among(plan, crossing)
    return weaken_costliest(network, strong | crossing, ties, plan.worth, len(ties)).strong


def _approach(network: Network, plan: Plan, scores: Floats, strong: Flags, fresh: Flags) -> Flags:
    """Give in to the fresh labels, the clearest cases first, until the result is near them."""
    count, violations = int(np.count_nonzero(fresh)), count_violations(network.graph, fresh)
    slack = int(_OTHER_STRONG_COUNT * count + _chance(count))
    lowest_mean = _mean(scores[fresh]) - _LOWER_MEAN_SCORE - _chance(count) / max(1, 4 * count)
    most_violations = (1 + _EXTRA_VIOLATIONS) * violations + 4 * _chance(violations)

    def is_near(labels: Flags) -> bool:
        return bool(
            abs(np.count_nonzero(labels) - count) <= slack
            and _mean(scores[labels]) >= lowest_mean
            and count_violations(network.graph, labels) <= most_violations
        )

    if is_near(strong):
        return strong
    missing, extra = _among(plan, fresh & ~strong)[::-1], _among(plan, strong & ~fresh)
    for share in _CONCESSIONS:
        # Swap a share of the ties, and mend the count with more of one kind.
        swaps = math.ceil(share * min(len(missing), len(extra)))
        added = swaps + max(0, len(missing) - len(extra) - slack // 2)
        dropped = swaps + max(0, len(extra) - len(missing) - slack // 2)
        labels = strong.copy()
        labels[missing[:added]] = True
        spare = extra[~needed_ties(network.communities.pieces, labels)[extra]]
        labels = weaken_costliest(network, labels, spare, plan.worth, dropped).strong
        if is_near(labels):
            return labels
    return fresh


def _mean(scores: Floats) -> float:
    """The mean of some scores, with a sum that is exact and so the same on every machine."""
    return math.fsum(scores) / max(1, len(scores))


def _chance(count: int) -> float:
    """A margin for how much a count differs between runs with different seeds."""
    return 3 + math.sqrt(count)
