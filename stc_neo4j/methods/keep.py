"""Labels for a graph that has changed, as close to the stored ones as their quality allows."""

from dataclasses import replace

import numpy as np

from stc_neo4j.core.arrays import STRONG, UNLABELED, WEAK, Codes, Flags
from stc_neo4j.core.groups import components
from stc_neo4j.core.labeling import count_flips
from stc_neo4j.core.network import Network
from stc_neo4j.core.wedges import count_violations
from stc_neo4j.methods.contract import Settings, Solution, pinned, weakening_order
from stc_neo4j.methods.greedy import greedy
from stc_neo4j.methods.refine import greedy_from
from stc_neo4j.methods.search.free_ties import add_free_ties, safest_first
from stc_neo4j.methods.search.state import Search, budget, lightness, start_search
from stc_neo4j.methods.search.walks import walks

# How far the result may fall behind a fresh run, in violations and in strong ties.
_EXTRA_VIOLATIONS = 0.05
_SHARE_OF_STRONG = 0.8
# Labels that take nearly as many flips to repair as to replace are replaced.
_SHARE_OF_FLIPS = 0.9
# Runs of greedy with other seeds differ by far less than this factor and this number.
_SEED_FACTOR, _SEED_MARGIN = 1.5, 20
# The price of a flip in violations, and the length of the walks at that price. The flips that gain
# most come first, and those that gain just one only if the others were not enough.
_ROUNDS = (
    (16.5, 1),
    (4.5, 1),
    (2.5, 1),
    (1.5, 1),
    (1.125, 4),
    (1.125, 8),
    (0.875, 1),
    (0.375, 4),
    (0.125, 8),
    (0.125, 16),
)
_SHARE_OF_WORK = 2


def keep(network: Network, settings: Settings, stored: Codes) -> Solution:
    """Reconnect the communities, then flip stored labels only until the result is nearly as good
    as a fresh run of `greedy`: at most 5% more violations. New ties are strong where that is free.

    Labels that `greedy` could have ended with stay as they are. Labels too poor to be worth their
    repair give way to the fresh ones.
    """
    fresh = greedy(network, settings).strong
    fresh_violations = count_violations(network.graph, fresh)
    strong = _reconnect(network, settings, stored)
    violations = count_violations(network.graph, strong)
    if (
        np.array_equal(stored, np.where(strong, STRONG, WEAK))
        and violations <= _SEED_FACTOR * fresh_violations + _SEED_MARGIN
        and strong.any()
        and np.array_equal(strong, greedy_from(network, strong, settings))
    ):
        return Solution(strong)

    most_violations = int(fresh_violations * (1 + _EXTRA_VIOLATIONS))
    fewest_strong = _SHARE_OF_STRONG * np.count_nonzero(fresh)
    search = start_search(network, strong, settings)
    _remove_violations(network, settings, search, stored, violations - most_violations)
    strong = search.tally.strong
    if settings.minimal:
        strong = greedy_from(network, strong, settings)
    else:
        ties = safest_first(network, settings, ~search.fixed)
        add_free_ties(search, ties[stored[ties] != WEAK])
        if np.count_nonzero(strong) < fewest_strong:
            add_free_ties(search, ties)

    violations = count_violations(network.graph, strong)
    too_weak = np.count_nonzero(strong) < fewest_strong and violations >= fresh_violations
    too_dear = count_flips(stored, strong) >= _SHARE_OF_FLIPS * count_flips(stored, fresh)
    return Solution(fresh if violations > most_violations or too_weak or too_dear else strong)


def _reconnect(network: Network, settings: Settings, stored: Codes) -> Flags:
    """The stored labels under the pins, and the strong ties that communities need besides.

    Those are new ties where new ties will do, as they have no label to lose.
    """
    pieces = network.communities.pieces
    pinned_strong, pinned_weak = pinned(network, settings)
    pins = stored.copy()
    pins[pinned_strong], pins[pinned_weak] = STRONG, WEAK
    part = components(pieces, pins != WEAK)
    crossing = pieces.link_tie[part[pieces.link_low] != part[pieces.link_high]]
    pins[crossing[~pinned_weak[crossing]]] = UNLABELED
    return greedy(network, replace(settings, pins=pins, minimal=True)).strong


def _remove_violations(
    network: Network, settings: Settings, search: Search, stored: Codes, excess: int
) -> None:
    ties = weakening_order(network, settings)
    ties = ties[~search.fixed[ties]]
    flips_if_strong = (stored == WEAK).astype(np.int8) - (stored == STRONG)
    light = lightness(settings)
    with budget(search, "Repairing", _SHARE_OF_WORK * settings.effort) as sweep:
        for price, length in _ROUNDS:
            search.price[:] = price * flips_if_strong + light
            sweep(walks(search, length, enough=excess), ties)
