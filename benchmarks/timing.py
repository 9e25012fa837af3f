"""Times on a noisy machine mean something only as ratios of runs that took turns."""

import time
from collections.abc import Callable, Sequence
from statistics import median
from typing import Any

from benchmarks.sets import Row


def seconds_of(function: Callable[..., object], *arguments: Any) -> float:
    began = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - began


def in_turn(what: str, one: Callable[[], object], other: Callable[[], object], repeats: int) -> Row:
    pairs = [(seconds_of(one), seconds_of(other)) for _ in range(repeats)]
    return paired(what, *zip(*pairs, strict=True))


def paired(what: str, ones: Sequence[float], others: Sequence[float]) -> Row:
    ratios = [one / other for one, other in zip(ones, others, strict=True)]
    return {
        "What": what,
        "Seconds": f"{median(ones):.2f} / {median(others):.2f}",
        "Ratio": f"{median(ratios):.2f}",
        "Range": f"{min(ratios):.2f} to {max(ratios):.2f}" if len(ratios) > 1 else "one run",
    }
