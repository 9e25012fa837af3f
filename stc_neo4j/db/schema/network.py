"""Chooses the people and their ties together, since each is evidence for the other."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from stc_neo4j.db.schema.census import FEWEST_TIES
from stc_neo4j.db.schema.people import Likeness, likeness
from stc_neo4j.db.schema.survey import Survey
from stc_neo4j.db.schema.ties import Ties, judge_routes, routes_from
from stc_neo4j.db.writing.runs import DEMO, DEMO_NOVEL

_DEMO_LABELS = {*DEMO.node_labels, *DEMO.community_label, *DEMO_NOVEL.node_labels}
_LIKELIEST_LABELS = 4
_LARGEST_TYPES = 2
# What the best of ties add to the points that a label has for looking like people.
_POINTS_FOR_TIES = 4


@dataclass(frozen=True)
class Candidates:
    likenesses: dict[str, Likeness]
    """For every label, the most like people first."""
    ties: list[Ties]
    """The likeliest first."""

    @property
    def are_evident(self) -> bool:
        """Whether the likeliest ties are social ones."""
        return bool(self.ties) and not self.ties[0].objection


def find_candidates(survey: Survey, derived: Collection[str]) -> Candidates:
    """Judge the routes of the labels that are most like people, or that have the most ties."""
    unordered = {label: likeness(survey, label) for label in survey.kinds}
    likenesses = dict(sorted(unordered.items(), key=lambda pair: -pair[1].points))
    routes = {label: routes_from(survey, label) for label in likenesses}
    whole = [label for label in likenesses if routes[label] and not survey.is_fragment(label)]
    if survey.kinds.keys() - _DEMO_LABELS:  # The demo must not turn advice from the user's graph.
        whole = [label for label in whole if label not in _DEMO_LABELS]
    largest = [tie["node_label"] for tie in survey.direct_ties if tie["node_label"] in whole]
    labels = whole[:_LIKELIEST_LABELS] + largest[:_LARGEST_TYPES]
    with_derived = [t["node_label"] for t in survey.direct_ties if t["rel_type"] in derived]
    with_derived = [label for label in with_derived if label in whole]

    def rank(ties: Ties) -> tuple[bool, bool, float]:
        points = likenesses[ties.route.people].points + _POINTS_FOR_TIES * ties.score
        is_derived = ties.route.is_direct and ties.route.hops[0].rel_type in derived
        return not ties.objection, is_derived, points

    judged: list[Ties] = []
    for label in dict.fromkeys(with_derived + labels):
        at_best = (True, label in with_derived, likenesses[label].points + _POINTS_FOR_TIES)
        if all(rank(ties) < at_best for ties in judged):
            judged += judge_routes(survey, routes[label], likenesses, derived)
    judged.sort(key=rank, reverse=True)
    if judged and judged[0].objection:
        excused = next((ties for ties in judged if _is_toy(survey, ties)), None)
        if excused:
            judged = [replace(excused, objection=None), *(t for t in judged if t is not excused)]
    return Candidates(likenesses, judged)


def _is_toy(survey: Survey, ties: Ties) -> bool:
    """Whether direct ties are too few to have a shape, and yet a good part of the database."""
    count = survey.count(ties.route.hops[0])
    return ties.route.is_direct and sum(survey.types.values()) / 4 <= count < FEWEST_TIES
