"""Finds the possible sources of communities, and judges each by where the sampled ties fall."""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from stc_neo4j.core.arrays import as_text
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.schema import words
from stc_neo4j.db.schema.census import Census, Pair
from stc_neo4j.db.schema.routes import Hop
from stc_neo4j.db.schema.sampler import MOST_CHARACTERS, for_each
from stc_neo4j.db.schema.survey import Kind, Survey
from stc_neo4j.db.schema.values import is_whole
from stc_neo4j.db.selection import Selection

_MOST_HOPS = 10
_GROUPS_A_PERSON = 30
_LARGEST_CHECKED = 200
_DEFAULT_NAMES = ("id", "name", "title")
_LEAST_COVERED = 0.3
_LEAST_GAIN = 0.1
_LEAST_TIMES_CHANCE = 1.25

Groups = Mapping[int, frozenset[Any]]
"""The communities of each person who has any: values of a property, or nodes."""


@dataclass(frozen=True)
class Source:
    """One way to choose communities, with what it says of the people in the census."""

    options: dict[str, object]
    """The keywords of `label` that choose it."""
    count: int
    groups: Groups
    one_member: float
    node_label: str | None = None
    names: Mapping[Any, str] = field(default_factory=dict)
    """What --skip-community calls each of the largest communities."""

    @property
    def is_called_so(self) -> bool:
        """Whether its type, label or property has a name such as "team"."""
        return any(words.hints(str(name), words.GROUPS) for name in self.options.values())


@dataclass(frozen=True)
class Communities:
    source: Source
    skipped: list[str]
    covered: float
    inside: float
    chance: float
    objection: str | None = None

    @property
    def options(self) -> dict[str, object]:
        return self.source.options | {"skip_communities": tuple(self.skipped)}

    @property
    def times_chance(self) -> float:
        return self.inside / self.chance

    @property
    def gain(self) -> float:
        """The share of the ties that fall inside, of those that chance would leave outside."""
        return (self.inside - self.chance) / max(1 - self.chance, 0.01)

    @property
    def score(self) -> float:
        """The gain, less for lone members. Somebody who makes a node for a group means one."""
        favour = (1.2 if self.source.node_label else 1) * (1.1 if self.source.is_called_so else 1)
        return self.gain * favour * (1 - self.source.one_member / 2)


def judge_communities(
    survey: Survey, census: Census, middles: Collection[str], passed_over: Collection[str]
) -> list[Communities]:
    """Judge every source, the likeliest first.

    `middles` are the labels that the ties lead through, and `passed_over` are node properties.
    """
    label = census.kind.label
    tie_types = {tie["rel_type"] for tie in survey.direct_ties if tie["node_label"] == label}
    hops = [hop for hop in survey.hops_from(label) if hop.rel_type not in tie_types]
    shared = [hop for hop in hops if not survey.fan(hop.back).is_single or census.is_tiny]
    shared.sort(key=lambda hop: -survey.fan(hop).covered)
    sources = for_each(lambda hop: _from_nodes(survey, census, hop), shared[:_MOST_HOPS])
    for name, values in census.values.items():
        if name not in passed_over and values.mostly(_items, 0.5):
            sources += _from_property(census, name)
    judged = []
    for source in sources:
        if source.groups:
            found, groups = _measure(census, source), source.node_label
            made_ties = groups is not None and any(survey.overlap(groups, m) for m in middles)
            objection = "the ties come from it" if made_ties else _objection(census, found)
            judged.append(replace(found, objection=objection))
    return sorted(judged, key=lambda found: (bool(found.objection), -found.score))


def _from_nodes(survey: Survey, census: Census, hop: Hop) -> Source:
    sampler, kind = survey.sampler, survey.kinds[hop.end]
    found = sampler.neighbours(census.properties, hop, _GROUPS_A_PERSON)
    groups = {person: frozenset(far.nodes) for person, far in found.items() if far.nodes}
    sizes = _sizes(groups)
    if census.is_complete:
        one_member = _lone_share(sizes, sizes)
    else:
        # A sample of people meets a community the more often the larger it is, so each that was
        # met stands for as many as it takes to meet one of its size.
        met = {group for person in census.people for group in groups.get(person, ())}
        degrees = [
            far.degree for far in sampler.neighbours(sorted(met)[:5_000], hop.back, 0).values()
        ]
        missed = 1 - len(census.people) / census.kind.count
        stand_for = [(degree, 1 / (1 - missed**degree)) for degree in degrees if degree]
        one_member = sum(n for d, n in stand_for if d == 1) / (sum(n for _, n in stand_for) or 1)
    naming = _naming_property(kind)
    options: dict[str, object] = {
        "member_rel": hop.rel_type,
        "community_label": hop.end,
        "community_name_property": naming,
    }
    selection = Selection(community_label=(hop.end,), community_name_property=naming)
    largest = [group for group, _ in sizes.most_common(_LARGEST_CHECKED)]
    nodes, names = sampler.database.read(internal("community-names", selection), centres=largest)
    named = dict(zip(nodes, map(as_text, names), strict=True))
    return Source(options, kind.count, groups, one_member, hop.end, named)


def _naming_property(kind: Kind) -> str | None:
    """The text that names a community node, if `stc label` would not be sure to take it."""
    texts = {
        name: (name in _DEFAULT_NAMES, values.covered * values.distinct, not values.are_prose)
        for name, values in kind.values.items()
        if values.mostly(lambda value: isinstance(value, str))
    }
    default = next((name for name in _DEFAULT_NAMES if name in kind.values), None)
    return None if default in texts else max(texts, key=texts.__getitem__, default=None)


def _from_property(census: Census, name: str) -> Iterator[Source]:
    """The property as one source, or as one for each level if its lists are a hierarchy."""
    lists = {
        person: [as_text(item) for item in _items(properties.get(name)) if item != ""]
        for person, properties in census.properties.items()
    }
    levels = _count_levels([items for items in lists.values() if items])
    for level in range(1, levels + 1) if levels else [None]:
        chosen = {p: items[level - 1 : level] for p, items in lists.items()} if level else lists
        groups = {person: frozenset(items) for person, items in chosen.items() if items}
        sizes = _sizes(groups)
        if len(sizes) > 1 and sum(sizes.values()) > 1.1 * len(sizes):
            # A value is known to be shared once it is seen twice, which is likeliest to happen
            # for the people whose ties were looked at.
            met = {group for person in census.examined for group in groups.get(person, ())}
            names = {group: group for group, _ in sizes.most_common(_LARGEST_CHECKED)}
            options: dict[str, object] = {"community_property": name, "community_level": level}
            yield Source(options, len(sizes), groups, _lone_share(met, sizes), names=names)


def _items(value: object) -> list[Any]:
    """The communities that a property's value could name. A fraction is a measure, not a name."""
    if isinstance(value, list):
        return value
    return [value] if isinstance(value, str) or is_whole(value) else []


def _count_levels(lists: list[list[str]]) -> int:
    """The length of the lists if each item settles the next, as in a hierarchy, or else 0."""
    lengths = set(map(len, lists))
    if len(lengths) != 1 or lengths == {1}:
        return 0
    levels = list(zip(*lists, strict=True))
    nested = all(
        len(set(zip(fine, coarse, strict=True))) == len(set(fine)) < len(fine)
        for fine, coarse in pairwise(levels)
    )
    return len(levels) if nested else 0


def _sizes(groups: Groups) -> Counter[Any]:
    return Counter(group for of_person in groups.values() for group in sorted(of_person))


def _lone_share(groups: Collection[Hashable], sizes: Counter[Any]) -> float:
    return sum(sizes[group] == 1 for group in groups) / max(1, len(groups))


def _shared(groups: Groups, pairs: list[Pair]) -> list[frozenset[Any]]:
    """The communities that both ends are in, for each pair that has any."""
    both = (groups[a] & groups[b] for a, b in pairs if a in groups and b in groups)
    return [common for common in both if common]


def _measure(census: Census, source: Source) -> Communities:
    inside, by_chance = (_shared(source.groups, p) for p in (census.ties, census.random_pairs))
    skipped = _placeholders(census, source, inside, by_chance)
    covered = sum(not source.groups.get(person, skipped) <= skipped for person in census.tied)
    return Communities(
        source,
        sorted({source.names[group] for group in skipped}),
        covered=covered / max(1, len(census.tied)),
        inside=sum(not common <= skipped for common in inside) / max(1, len(census.ties)),
        # Counting one pair more keeps a chance that is too small to be seen above 0.
        chance=(1 + sum(not c <= skipped for c in by_chance)) / (1 + len(census.random_pairs)),
    )


def _placeholders(
    census: Census, source: Source, inside: list[frozenset[Any]], by_chance: list[frozenset[Any]]
) -> frozenset[Any]:
    """The communities that stand for having none.

    The largest is one if its members are tied as if by chance, while those of the others are not.
    A name such as "None" is enough, unless the members mostly keep to themselves.
    """
    seen, drawn = (Counter(g for common in pairs for g in common) for pairs in (inside, by_chance))
    scale = len(census.ties) / max(1, len(census.random_pairs))
    ends = Counter(g for tie in census.ties for end in tie for g in source.groups.get(end, ()))
    sizes = _sizes(source.groups)
    largest = max(sizes, key=sizes.__getitem__)
    seen_in_all, drawn_in_all = seen.total(), drawn.total()
    found = set()
    for group, name in source.names.items():
        expected, at_most = drawn[group] * scale, ends[group] / 2
        cohesion = (seen[group] - expected) / max(1, at_most - expected)
        of_others = (seen_in_all - seen[group]) / ((drawn_in_all - drawn[group]) * scale + 1)
        by_shape = group == largest and expected >= 10 and cohesion < 0.05 and of_others > 3
        by_name = words.is_placeholder(name) and cohesion < 0.5 and len(sizes) > 1
        if (by_shape or by_name) and 0 < len(name) < MOST_CHARACTERS:
            found.add(group)
    return frozenset(found)


def _objection(census: Census, found: Communities) -> str | None:
    if found.covered < _LEAST_COVERED:
        return "it covers few people"
    if found.source.one_member > 0.5:
        return "most have one member"
    if census.is_tiny:
        return None if found.times_chance >= 0.9 else "ties fall inside about as by chance"
    count = len(census.ties)
    accident = 3 * math.sqrt(found.chance * (1 - found.chance) / count)
    # What is called a team gets the benefit of the doubt: it may keep to itself, or overlap so much
    # with others that any two people share one.
    is_called_so = found.source.is_called_so
    if found.inside == 1 and (1 - found.chance) * count >= 5 and not is_called_so:
        return "no tie crosses it: separate networks"
    is_slight = found.times_chance < _LEAST_TIMES_CHANCE and not is_called_so
    if is_slight or found.inside - found.chance < accident:
        return "ties fall inside about as by chance"
    least_gain = _LEAST_GAIN / 2 if is_called_so else _LEAST_GAIN
    return "few ties fall inside" if found.gain < least_gain else None
