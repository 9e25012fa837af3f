"""Follows a route from some people, to find a bounded sample of their ties."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from stc_neo4j.db.schema.routes import Route
from stc_neo4j.db.schema.sampler import Sampler

MOST_MEMBERS = 200
"""A middle with more members than this is a crowd, and ties nobody."""
_FOLLOWED_A_NODE = range(4, 61)


@dataclass(frozen=True)
class Walk:
    """Whom a route leads to from each of some people, and by how many ways."""

    forward: dict[int, Counter[int]]
    backward: dict[int, Counter[int]]
    """Who leads to each of the people. The same as `forward` for a symmetric route."""
    members: list[int]
    """For each last middle that was passed going forward, how many people it leads to."""

    def contacts(self, person: int) -> set[int]:
        return self.forward[person].keys() | self.backward[person].keys()

    @property
    def tied(self) -> list[int]:
        """The people who have a tie."""
        return [person for person, ways in self.forward.items() if ways or self.backward[person]]


def walk(sampler: Sampler, route: Route, people: Collection[int], budget: int) -> Walk:
    """Follow a route both ways. The first hop takes about `budget` relationships each way."""
    forward, members = _follow(sampler, route, people, budget)
    backward = forward if route.is_symmetric else _follow(sampler, route.back, people, budget)[0]
    return Walk(forward, backward, members)


def _follow(
    sampler: Sampler, route: Route, people: Collection[int], budget: int
) -> tuple[dict[int, Counter[int]], list[int]]:
    reached = {person: Counter([person]) for person in people}
    members: list[int] = []
    for at, hop in enumerate(route.hops):
        frontier = sorted(set().union(*reached.values()))
        # A middle mostly has fewer relationships than its share, so the share can be generous.
        share = budget * (5 if at else 1) // max(1, len(frontier))
        most = min(max(share, _FOLLOWED_A_NODE[0]), _FOLLOWED_A_NODE[-1])
        found = sampler.neighbours(frontier, hop, most)
        if at:
            members = [far.degree for far in found.values() if far.nodes]
            found = {node: far for node, far in found.items() if far.degree <= MOST_MEMBERS}
        reached = {
            person: Counter(far for node in nodes if node in found for far in found[node].nodes)
            for person, nodes in reached.items()
        }
    for person, ways in reached.items():
        del ways[person]
    return reached, members
