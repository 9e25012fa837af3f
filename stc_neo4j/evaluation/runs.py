"""What the experiments share: running several methods, and ratios that may have no value."""

import math
from collections.abc import Iterable, Iterator

from stc_neo4j.core.arrays import Flags
from stc_neo4j.core.network import Network
from stc_neo4j.methods.recipe import Recipe


def run_methods(network: Network, recipes: Iterable[Recipe]) -> Iterator[tuple[str, Flags]]:
    """Run each recipe in turn, and yield its method's name with the strong ties."""
    for recipe in recipes:
        yield recipe.entry.name, recipe.solve_fully(network).strong


def ratio(part: float, whole: float) -> float:
    """The quotient, or NaN, which is shown as a blank, if the denominator is 0.

    >>> ratio(1, 4), ratio(0, 4), ratio(0, 0)
    (0.25, 0.0, nan)
    """
    return float(part / whole) if whole else math.nan
