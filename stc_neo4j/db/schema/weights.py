"""Which property of the ties says how much two people interact."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from statistics import mean, median

from stc_neo4j.db.schema import words
from stc_neo4j.db.schema.sampler import Relationship
from stc_neo4j.db.schema.values import Values, is_whole, values_by_property

_FEWEST_VALUES = 20


@dataclass(frozen=True)
class Weight:
    name: str
    score: float
    objection: str | None
    is_signed: bool


def judge_weights(sample: list[Relationship], ours: Collection[str]) -> list[Weight]:
    """The numeric properties of the relationships, other than `ours`, the likeliest first."""
    weights = []
    for name, values in values_by_property(tie.properties for tie in sample).items():
        if name in ours or not values.are_numbers:
            continue
        numbers = [value for value in values.held if math.isfinite(value)] or [0]
        # Counts of contacts have a long tail: most are small, and a few are large.
        tail = mean(map(abs, numbers)) / (median(map(abs, numbers)) or 1)
        hint = words.hints(name, words.WEIGHTS) - words.hints(name, words.NOT_WEIGHTS)
        objection = _objection(values, tail, hint) or _against_periods(sample, name)
        score = min(tail, 2) * values.covered + 0.3 * hint
        weights.append(Weight(name, score, objection, min(numbers) < 0 < max(numbers)))
    return sorted(weights, key=lambda weight: (bool(weight.objection), -weight.score))


def _objection(values: Values, tail: float, hint: int) -> str | None:
    if len(set(values.held)) == 1:
        return "the same on every tie"
    if values.covered < 0.5:
        return "most ties lack it"
    if values.are_times:
        return "years, dates, timestamps or long ids"
    if values.mostly(lambda value: value <= 0, 1):
        return "never positive"
    is_serial = values.distinct > 0.9 and len(values.held) >= _FEWEST_VALUES
    if tail < 1.5 and (hint < 0 or (is_serial and hint == 0 and values.mostly(is_whole, 1))):
        return "evenly spread, like ids or times"
    return None


def _against_periods(sample: list[Relationship], name: str) -> str | None:
    """The objection to a property with few values that never repeats within a pair of people."""
    by_pair = defaultdict(list)
    for tie in sample:
        if name in tie.properties:
            by_pair[tie.start, tie.end].append(tie.properties[name])
    parallel = [values for values in by_pair.values() if len(values) > 1]
    different = {value for values in parallel for value in values}
    repeats = sum(len(set(values)) < len(values) for values in parallel)
    if len(parallel) >= max(_FEWEST_VALUES, 5 * len(different)) and repeats < 0.02 * len(parallel):
        return "it numbers the relationships of a pair"
    return None
