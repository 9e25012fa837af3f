"""Finds the routes that could be social ties, and judges each by the shape of a sample."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement, permutations
from statistics import mean, median

from stc_neo4j.db.schema import words
from stc_neo4j.db.schema.people import Likeness
from stc_neo4j.db.schema.routes import Hop, Route
from stc_neo4j.db.schema.sampler import for_each, some
from stc_neo4j.db.schema.survey import Survey
from stc_neo4j.db.schema.walks import Walk, walk

_PEOPLE = 300
_FEWEST_TIED = 50
_TIES_CHECKED = 150
_BUDGET = 6_000
_MOST_DIRECT = 12
_MOST_INDIRECT = 5
_MOST_HOPS = 12
# A middle that typically has more members is a community. Below the second number it is so small
# that its members know each other, even if they never meet again.
_FEW_MEMBERS = 25
_VERY_FEW_MEMBERS = 8
# A share below this counts as none, which allows for a few stray relationships.
_TRACE = 0.03
# With more mutual ties than this, people answer each other.
_ANSWERED = 0.1
# Ties that are there already need no extra step, and somebody thought them worth storing.
_WORTH_BY_HOPS = {1: 1.0, 2: 0.6, 3: 0.55}


@dataclass(frozen=True)
class Shape:
    """The figures of a route's ties, from a sample."""

    route: Route
    sample: Walk
    covered: float
    contacts: float
    """The mean number of ties of a person who has any."""
    in_triangles: float
    mutual: float
    repeated: float
    """The share of the ties that come about in more than one way."""
    repeated_by_chance: float
    """A generous estimate of that share if people, as active as they are, met at random."""

    @property
    def is_loyal(self) -> bool:
        """Whether the same pairs meet again, more often than by chance."""
        return self.repeated > max(0.01, self.repeated_by_chance)

    @property
    def members(self) -> float:
        """How many people a middle typically joins, of those middles that join any."""
        least = 2 if self.route.is_symmetric else 1
        return median([count for count in self.sample.members if count >= least] or [0])

    @property
    def pairs(self) -> set[frozenset[int]]:
        return {frozenset((a, b)) for a in self.sample.tied for b in self.sample.contacts(a)}


@dataclass(frozen=True)
class Ties:
    shape: Shape
    score: float
    """From 0 to 1."""
    objection: str | None
    """Why these are no social ties."""

    @property
    def route(self) -> Route:
        return self.shape.route


def routes_from(survey: Survey, label: str) -> list[Route]:
    """The routes from a label to itself that are worth a sample: the largest of each sort."""
    own = [tie["rel_type"] for tie in survey.direct_ties if tie["node_label"] == label]
    direct = [Route((Hop(label, name, True, label),)) for name in own[:_MOST_DIRECT]]
    hops = survey.hops_from(label)[:_MOST_HOPS]
    indirect = sorted(
        [*_through_one(survey, hops), *_through_two(survey, hops)],
        key=lambda route: -min(map(survey.count, route.hops)),
    )
    return direct + indirect[:_MOST_INDIRECT]


def _through_one(survey: Survey, hops: list[Hop]) -> Iterator[Route]:
    """Routes through one middle: to its other members, or from its sender to its receivers."""
    small = [hop for hop in hops if survey.fan(hop.back).typical <= _FEW_MEMBERS]
    for hop in small:
        if not survey.fan(hop).is_single and not survey.fan(hop.back).is_single:
            yield Route((hop, hop.back))
    for pair in combinations(small, 2):
        senders = [hop for hop in pair if survey.fan(hop.back).is_single]
        if senders and pair[0].end == pair[1].end:
            sender = max(senders, key=lambda hop: hop.outgoing)
            yield Route((sender, pair[pair[0] == sender].back))


def _through_two(survey: Survey, hops: list[Hop]) -> Iterator[Route]:
    """Routes from the one author of a node to the one author of the node that it answers."""
    authored = [h for h in hops if survey.fan(h.back).is_single and not survey.fan(h).is_single]
    for pair in combinations_with_replacement(authored, 2):
        for first, last in sorted(set(permutations(pair))):
            for link, fan in sorted(survey.kinds[first.end].fans.items()):
                answers = link.outgoing or not survey.fan(link.back).is_single
                if link.end == last.end and fan.is_single and answers:
                    yield Route((first, link, last.back))


def judge_routes(
    survey: Survey,
    routes: list[Route],
    likenesses: Mapping[str, Likeness],
    derived: Collection[str],
) -> list[Ties]:
    """Sample and score the routes of one label. `derived` has the types that `stc derive` made."""
    kind = survey.kinds[routes[0].people]
    people = survey.sampler.spread(kind.label, kind.count, _PEOPLE)
    shapes = for_each(lambda route: _measure(survey, route, people), routes)
    judged = []
    for shape in shapes:
        if not shape.sample.tied:
            continue
        if shape.route.is_direct and shape.route.hops[0].rel_type in derived:
            judged.append(Ties(shape, 1.0, None))
        else:
            objection = _objection(survey, shape, likenesses)
            judged.append(Ties(shape, _score(survey, shape, likenesses[kind.label]), objection))
    # To receive one message is less of a tie than to send it to each other.
    sent = {t.route.middles[0] for t in judged if not t.objection and _is_message(t.shape)}
    return [
        replace(t, score=t.score / 2) if t.route.is_symmetric and t.route.middles[0] in sent else t
        for t in judged
    ]


def sample_ties(survey: Survey, route: Route, people: list[int], budget: int) -> Walk:
    """Walk from the people, and also from some who are known to have ties if few of them do."""
    sample = walk(survey.sampler, route, people, budget)
    others = set(survey.fan(route.hops[0]).examples).difference(people)
    if len(sample.tied) >= _FEWEST_TIED or not others:
        return sample
    return walk(survey.sampler, route, [*people, *sorted(others)], budget)


def _measure(survey: Survey, route: Route, people: list[int]) -> Shape:
    sample = sample_ties(survey, route, people, _BUDGET)
    tied = sample.tied
    contacts = {person: sample.contacts(person) for person in tied}
    checked = some([(a, b) for a in tied for b in some(contacts[a], 5)], _TIES_CHECKED)
    far = walk(survey.sampler, route, {b for _, b in checked} - contacts.keys(), _BUDGET // 2)
    contacts_of_ends = {person: far.contacts(person) for person in far.forward} | contacts
    ways = [(sample.forward[a][b], sample.backward[a][b]) for a in tied for b in contacts[a]]
    covered = sum(person in contacts for person in people) / max(1, len(people))
    activity = [sample.forward[person].total() for person in tied]
    population = max(covered * survey.kinds[route.people].count, len(tied))
    return Shape(
        route,
        sample,
        covered,
        contacts=len(ways) / max(1, len(tied)),
        in_triangles=_share([bool(contacts[a] & contacts_of_ends[b]) for a, b in checked]),
        mutual=0 if route.is_symmetric else _share([min(both) > 0 for both in ways]),
        repeated=_share([(max if route.is_symmetric else sum)(both) > 1 for both in ways]),
        repeated_by_chance=_chance_meetings(activity, population),
    )


def _chance_meetings(activity: list[int], population: float) -> float:
    """How often two people would meet at random, if each is as active as a tie's typical end."""
    if not any(activity):
        return 0
    at_an_end = sum(count * count for count in activity) / sum(activity)
    return at_an_end**2 / (population * mean(activity))


def _share(flags: list[bool]) -> float:
    return sum(flags) / max(1, len(flags))


def _is_message(shape: Shape) -> bool:
    """Whether a middle passes from one person to others: the arrows say so, or people answer."""
    hops = shape.route.hops
    two_roles = len(hops) == 2 and not shape.route.is_symmetric
    return two_roles and (hops[0].outgoing == hops[1].outgoing or shape.mutual > _ANSWERED)


def _is_team(survey: Survey, route: Route) -> bool:
    """Whether middles are of much the same size, while people differ in how many they join.

    With goods and their buyers it is the other way round.
    """
    hop = route.hops[0]
    return survey.fan(hop.back).unevenness <= 1.25 * survey.fan(hop).unevenness


def _score(survey: Survey, shape: Shape, people: Likeness) -> float:
    route = shape.route
    if route.is_symmetric:
        # The members of one middle form triangles whoever they are.
        social = 0.2 + 0.4 * shape.is_loyal + 0.4 * _is_team(survey, route)
    else:
        social = min(1, max(shape.in_triangles, 2 * shape.mutual))
    reach = math.sqrt(max(shape.covered, 1 / _PEOPLE))
    richness = min(1, math.log1p(shape.contacts) / math.log(5))
    score = _WORTH_BY_HOPS[len(route.hops)] * reach * richness * (0.5 + social / 2)
    if route.is_direct and shape.mutual <= _ANSWERED and not people.is_personal:
        # Citations and links have triangles too, but run one way between things.
        score *= 0.5 if people.is_content or people.is_passive else 1
    if len(route.hops) == 2 and not route.is_symmetric and not _is_message(shape):
        score *= 0.6
    if any(words.hints(hop.rel_type, words.NOT_SOCIAL) for hop in route.hops):
        score *= 0.7
    return score


def _objection(survey: Survey, shape: Shape, likenesses: Mapping[str, Likeness]) -> str | None:
    route, people = shape.route, likenesses[shape.route.people]
    is_outshone = max(other.points for other in likenesses.values()) > people.points + 1.5
    if shape.members > _FEW_MEMBERS:
        return "its middles have many members, like communities"
    if route.is_symmetric:
        objection = _against_sharing(survey, shape, likenesses)
    else:
        objection = _against_shape(shape)
    if not objection and shape.covered < 0.05 and len(shape.sample.tied) < 10:
        return "a few stray ties"
    # Ties that were stored or are answered speak for themselves.
    needs_people = people.is_content or not (route.is_direct or shape.mutual > _ANSWERED)
    return objection or ("it joins things" if is_outshone and needs_people else None)


def _against_shape(shape: Shape) -> str | None:
    """The objection to ties without triangles that form a tree, or that have two sides."""
    if shape.in_triangles >= _TRACE:
        return None
    ahead, behind = (
        [len(side[person]) for person in shape.sample.tied]
        for side in (shape.sample.forward, shape.sample.backward)
    )
    if shape.contacts <= 2 or min(mean(n > 1 for n in side) for side in (ahead, behind)) < _TRACE:
        return "a tree, a chain or lone pairs"
    if _share([min(both) > 0 for both in zip(ahead, behind, strict=True)]) < _TRACE:
        return "it joins two sides, with no triangles"
    return None


def _against_sharing(
    survey: Survey, shape: Shape, likenesses: Mapping[str, Likeness]
) -> str | None:
    """The objection to tying the members of a middle: they may be its goods, or its buyers."""
    hop = shape.route.hops[0]
    people, middle = likenesses[hop.start], likenesses[hop.end]
    owners = [other.end for other in survey.hops_from(hop.end) if survey.fan(other).is_single]
    is_basket = any(likenesses[owner].points > people.points + 0.5 for owner in owners)
    if not hop.outgoing and (is_basket or middle.points > people.points + 1):
        return "it joins things that somebody picked together"
    if middle.is_priced and not people.is_personal:
        return "it joins those who chose the same goods"
    if shape.is_loyal and not middle.is_priced:
        return None
    is_goods = middle.is_priced or words.hints(f"{hop.rel_type} {hop.end}", words.GOODS)
    takes_part = hop.outgoing or people.is_personal
    is_small_team = _is_team(survey, shape.route) and shape.members <= _VERY_FEW_MEMBERS
    if is_small_team and takes_part and not is_goods:
        return None
    return "people share these as if by chance"


def companions(chosen: Ties, others: list[Ties]) -> list[Ties]:
    """The other direct types that repeat the chosen ties, or are about as social."""
    pairs = chosen.shape.pairs

    def belongs(other: Ties) -> bool:
        if words.hints(other.route.hops[0].rel_type, words.NOT_SOCIAL):
            return False
        repeats = _share([pair in pairs for pair in other.shape.pairs]) >= 0.5
        is_social = not other.objection and other.shape.in_triangles >= 0.2
        return repeats or (is_social and 2 * other.score >= chosen.score)

    direct = [other for other in others if other.route.is_direct]
    return [t for t in direct if t.route.people == chosen.route.people and belongs(t)]
