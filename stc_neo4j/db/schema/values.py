"""What the values of a property look like, whatever the property is called."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from stc_neo4j.db.cypher import OUR_PREFIX
from stc_neo4j.db.schema.sampler import Properties

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_NAME_WORD = re.compile(r"[^\W\d_]+(?:['-][^\W\d_]+)*[.,]?")
_DATE_TEXT = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d{4}")
_YEARS = (1800, 2100)
_MONTH = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?")
# Seconds since 1970 passed this in 1973, and hardly any count does.
_SMALLEST_TIMESTAMP = 1e8


@dataclass(frozen=True)
class Values:
    """The values of one property in a sample of nodes or relationships."""

    held: list[Any]
    sampled: int

    @property
    def covered(self) -> float:
        return len(self.held) / self.sampled

    def mostly(self, test: Callable[[Any], object], share: float = 0.8) -> bool:
        return sum(bool(test(value)) for value in self.held) >= share * len(self.held)

    @cached_property
    def distinct(self) -> float:
        """The number of different values for each value held, which is 1 if none repeats."""
        return len(set(map(repr, self.held))) / len(self.held)

    @property
    def are_numbers(self) -> bool:
        return self.mostly(is_number, 1)

    @property
    def are_whole_numbers_or_text(self) -> bool:
        return self.mostly(lambda value: isinstance(value, str) or is_whole(value), 1)

    @property
    def are_times(self) -> bool:
        """Whether these are years, dates or timestamps, kept as numbers or as text."""
        return self.mostly(_is_time, 0.9)

    @property
    def are_emails(self) -> bool:
        return self.mostly(lambda value: _EMAIL.fullmatch(_first_text(value)))

    @property
    def are_full_names(self) -> bool:
        return self.distinct > 0.5 and self.mostly(_is_full_name)

    @property
    def are_prose(self) -> bool:
        """Whether these are titles or sentences."""
        return self.distinct > 0.3 and self.mostly(lambda v: len(_first_text(v).split()) > 3, 0.5)

    @property
    def are_prices(self) -> bool:
        """Whether these are amounts with cents. Ratings have one decimal, and scores have many."""
        amounts = self.mostly(lambda v: type(v) is float and v > 0 and round(v, 2) == v, 0.95)
        return amounts and self.mostly(lambda v: is_number(v) and v > 1 and round(v, 1) != v, 0.2)


def values_by_property(sample: Iterable[Properties]) -> dict[str, Values]:
    """The values of each property, apart from those that this package writes under its prefix."""
    rows, held = list(sample), defaultdict(list)
    for properties in rows:
        for name, value in properties.items():
            held[name].append(value)
    names = sorted(name for name in held if not name.startswith(OUR_PREFIX))
    return {name: Values(held[name], len(rows)) for name in names}


def is_number(value: object) -> bool:
    return type(value) in (int, float)


def is_whole(value: object) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def _first_text(value: object) -> str:
    first = value[0] if isinstance(value, list) and value else value
    return first if isinstance(first, str) else ""


def _is_full_name(value: object) -> bool:
    words = _first_text(value).split()
    capitals = 2 <= len(words) <= 4 and words[0][0].isupper() and words[-1][0].isupper()
    return capitals and all(map(_NAME_WORD.fullmatch, words))


def _is_time(value: Any) -> bool:
    if not is_number(value):
        return bool(_DATE_TEXT.match(_first_text(value)))
    if abs(value) >= _SMALLEST_TIMESTAMP:
        return True
    is_year = _YEARS[0] <= value <= _YEARS[1]
    return is_whole(value) and (is_year or bool(_MONTH.fullmatch(str(int(value)))))
