"""What the experiments share: running methods by name, and ratios that may have no value."""

import math
from collections.abc import Iterator, Sequence

from stc_neo4j.choices import Method
from stc_neo4j.core.arrays import Flags
from stc_neo4j.core.network import Network
from stc_neo4j.errors import InputError
from stc_neo4j.methods.contract import Settings
from stc_neo4j.methods.registry import find_method

PAPERS_METHODS: tuple[Method, ...] = ("greedy", "angluin", "sintos")


def method_names(methods: str | Sequence[str]) -> list[str]:
    """The names once each, checked before the wait for a network."""
    names = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods))
    if not names:
        raise InputError("No method is named. Name one or more with --method.")
    for name in names:
        find_method(name)
    return names


def need_communities(methods: Sequence[str]) -> bool:
    return any(name != "sintos" for name in methods)


def run_settings(seed: int, time_limit: float) -> Settings:
    if not time_limit > 0:
        raise InputError(f"--time-limit must be above 0 seconds, not {time_limit}.")
    return Settings(seed=seed, time_limit=time_limit)


def run_methods(
    network: Network, methods: Sequence[str], settings: Settings
) -> Iterator[tuple[str, Flags]]:
    """Each method's name and strong ties."""
    for name in methods:
        yield name, find_method(name)(network, settings).strong


def ratio(part: float, whole: float) -> float:
    """NaN, which is shown as a blank, if the denominator is empty.

    >>> ratio(1, 4), ratio(0, 4), ratio(0, 0)
    (0.25, 0.0, nan)
    """
    return float(part / whole) if whole else math.nan
