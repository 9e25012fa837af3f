"""A closer look at the chosen people: a larger sample of them, their ties and their properties."""

import random
from dataclasses import dataclass, replace
from functools import cached_property

from stc_neo4j.db.schema.routes import Route
from stc_neo4j.db.schema.sampler import Properties, some
from stc_neo4j.db.schema.survey import Kind, Survey
from stc_neo4j.db.schema.ties import sample_ties
from stc_neo4j.db.schema.values import Values, values_by_property

FEWEST_TIES = 30
"""Fewer ties than this have no shape to judge by."""
_PEOPLE = 2_500
_BUDGET = 20_000
_MOST_TIES = 3_000
_TIES_A_PERSON = 8
_RANDOM_PAIRS = 10_000

Pair = tuple[int, int]


@dataclass(frozen=True)
class Census:
    kind: Kind
    people: list[int]
    """A random sample of the people, with ties or without."""
    is_complete: bool
    ties: list[Pair]
    examined: list[int]
    """Those of `people` whose ties were drawn on for `ties`."""
    properties: dict[int, Properties]
    """Of the people, and of the ends of the ties."""

    @property
    def is_tiny(self) -> bool:
        return len(self.ties) < FEWEST_TIES

    @cached_property
    def values(self) -> dict[str, Values]:
        return values_by_property(self.properties.values())

    @cached_property
    def tied(self) -> set[int]:
        return {end for tie in self.ties for end in tie}

    @cached_property
    def random_pairs(self) -> list[Pair]:
        """The ends of the ties paired at random, which is what chance would make of them."""
        ends, draw = [end for tie in self.ties for end in tie], random.Random(0)
        ones, others = (draw.choices(ends, k=_RANDOM_PAIRS if ends else 0) for _ in range(2))
        return [(a, b) for a, b in zip(ones, others, strict=True) if a != b]

    def where(self, name: str, value: object) -> "Census":
        """The part of the census in which a property has one value."""
        kept = {node: found for node, found in self.properties.items() if found.get(name) == value}
        return replace(
            self,
            people=[person for person in self.people if person in kept],
            ties=[(a, b) for a, b in self.ties if a in kept and b in kept],
            examined=[person for person in self.examined if person in kept],
            properties=kept,
        )


def take_census(survey: Survey, route: Route) -> Census:
    kind = survey.kinds[route.people]
    people = survey.sampler.spread(kind.label, kind.count, _PEOPLE)
    is_complete = len(people) == kind.count
    sample = sample_ties(survey, route, people, _BUDGET)
    ties: set[Pair] = set()
    examined = []
    for person in sample.forward:
        if len(ties) >= _MOST_TIES and not is_complete:
            break
        contacts = sorted(sample.contacts(person))
        drawn = contacts if is_complete else some(contacts, _TIES_A_PERSON)
        ties.update((min(person, other), max(person, other)) for other in drawn)
        examined.append(person)
    kept = some(sorted(ties), _MOST_TIES + _TIES_A_PERSON)
    properties = survey.sampler.properties(sorted(set(people).union(*kept)))
    return Census(kind, people, is_complete, kept, examined[: len(people)], properties)
