"""Finds the hubs: nodes with so many members that joining every two of them would be too much."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from stc_neo4j.core.arrays import Flags, Floats, Longs
from stc_neo4j.db.cypher import internal, literal
from stc_neo4j.db.database import Database
from stc_neo4j.db.derive.candidates import nodes_with_any
from stc_neo4j.db.derive.routes import Route, read_route, routes_of
from stc_neo4j.db.derive.rule import Rule
from stc_neo4j.db.derive.syntax import names_in, spelled
from stc_neo4j.db.nodes import Nodes, read_node_values
from stc_neo4j.db.paging import ROWS_A_PAGE, even_pages
from stc_neo4j.errors import InputError
from stc_neo4j.wording import shown

MAX_MATCHES = 2_000_000
"""The default limit on the matches through one node, which 1,415 members exceed."""
IN_ALL = 50
"""The limit on all matches together is this many times the limit for one node."""

_MOST_SHOWN = 5
_MOST_LISTED = 10
_NAMING = ("name", "title", "id")


class TooManyMatches(InputError):
    """Says which nodes are too large, and has a pattern and a condition that leave them out."""

    def __init__(self, problem: str, pattern: str, where: str) -> None:
        super().__init__(problem)
        self.pattern, self.where = pattern, where


def plan_pages(database: Database, rule: Rule, limit: int) -> list[Longs]:
    """Pages with every node that can be a or b, once it is sure that the pattern has no hub."""
    pattern = rule.pattern
    origins = nodes_with_any(database, pattern.labels_of("a"))
    refused: _Hubs | None = None
    # Each route bounds the matches, so one that stays within the limits is enough.
    for hops in routes_of(rule):
        route = read_route(database, rule, hops, origins)
        hubs = _Hubs.of(route, limit)
        if not hubs.closed and hubs.total <= IN_ALL * limit:
            return _pages(route)
        refused = refused or hubs
    if refused:
        raise refused.error(database, rule, limit)
    everybody = np.union1d(origins, nodes_with_any(database, pattern.labels_of("b")))
    return even_pages(everybody, 0)


def _pages(route: Route) -> list[Longs]:
    """The ends of a route in pages of about equally many matches."""
    from_a, to_b = route.ways({})
    ends = np.r_[route.origins, route.nodes(len(route.steps))]
    ways = np.r_[to_b[0], from_a[-1]]
    people, position = np.unique(ends[ways > 0], return_inverse=True)
    # A match is read from the end with the lower id, so on average half of a node's are.
    rows = np.cumsum(np.bincount(position, ways[ways > 0], len(people)) / 2 + 1)
    return np.split(people, np.flatnonzero(np.diff(rows // ROWS_A_PAGE)) + 1)


@dataclass(frozen=True)
class _Hubs:
    """The nodes to leave out of a route so that it stays within the limits."""

    route: Route
    total: float
    closed: dict[int, Flags]
    """For some places of the route, which of the nodes there are hubs."""
    matches: dict[int, Floats]
    """For those places, the matches through each node."""

    @classmethod
    def of(cls, route: Route, limit: int) -> "_Hubs":
        closed: dict[int, Flags] = {}
        matches: dict[int, Floats] = {}
        totals = []
        while True:
            from_a, to_b = route.ways(closed)
            totals.append(float(from_a[-1].sum()))
            # With one way in or one way on, a node adds no more than it is given.
            through = {
                place: from_a[place] * to_b[place] * (np.minimum(from_a[place], to_b[place]) > 1)
                for place in range(1, len(route.steps))
            }
            largest = {place: through[place].max(initial=0) for place in through}
            middle = len(route.steps) / 2
            place = max(largest, key=lambda at: (largest[at], -abs(at - middle)), default=0)
            excess = totals[-1] - IN_ALL * limit
            if not place or not largest[place] or (largest[place] <= limit and excess <= 0):
                return cls(route, totals[0], closed, matches)
            is_hub = through[place] > limit
            if not is_hub.any():
                ordered = -np.sort(-through[place][through[place] > 0])
                enough = min(int(np.searchsorted(np.cumsum(ordered), excess)), len(ordered) - 1)
                is_hub = through[place] >= ordered[enough]
            closed[place] = is_hub | closed.get(place, False)
            matches.setdefault(place, through[place])

    def error(self, database: Database, rule: Rule, limit: int) -> InputError:
        problem = (
            f"The pattern has up to {self.total:,.0f} matches. The limit is {limit:,} through one "
            f"node, and {IN_ALL * limit:,} in all."
        )
        if not self.closed:
            return InputError(f"{problem} Narrow it with --where, or raise --max-matches.")
        lines: list[str] = []
        conditions = [f"({rule.where})"] if rule.where else []
        given: dict[str, str] = {}
        for place in self.closed:
            conditions.append(self._condition(database, rule, place, given))
            lines += self._described(database, place)
        more = sum(int(is_hub.sum()) for is_hub in self.closed.values()) - len(lines)
        lines += [f"and {more:,} more"] if more else []
        listing = "".join(f"\n  {line}" for line in lines)
        return TooManyMatches(
            f"{problem} These nodes would tie all their members to each other:{listing}",
            rule.pattern.naming(given.items()),
            " AND ".join(conditions),
        )

    def _largest_first(self, place: int) -> Longs:
        hubs = np.flatnonzero(self.closed[place])
        return hubs[np.argsort(-self.matches[place][hubs], kind="stable")]

    def _described(self, database: Database, place: int) -> Iterator[str]:
        hubs = self._largest_first(place)[:_MOST_SHOWN]
        described = _describe(database, self.route.nodes(place)[hubs])
        for (element_id, labels, properties), at in zip(described, hubs, strict=False):
            name = next((properties[key] for key in _naming_keys(properties)), element_id)
            kind = "".join(f"{label} " for label in labels[:1])
            yield f"{kind}{shown(name)}: {self.matches[place][at]:,.0f} matches"

    def _condition(self, database: Database, rule: Rule, place: int, given: dict[str, str]) -> str:
        """A condition that leaves out the hubs at a place. New variables are added to `given`."""
        step = self.route.steps[place - 1]
        taken = names_in(" ".join(filter(None, rule.pieces.values())))

        def unused(letter: str) -> str:
            names = (f"{letter}{number if number > 1 else ''}" for number in count(1))
            return next(name for name in names if name not in {*taken, *given.values()})

        def named(variable: str, letter: str) -> str:
            if rule.pattern.is_anonymous(variable):
                return given.setdefault(variable, unused(letter))
            return spelled(variable)

        if step.variable:
            node = named(step.variable, "m")
            return self._by_degree(place, node) or f"NOT {self._by_name(database, place, node)}"
        node, path = unused("x"), named(step.hop.path, "p")
        return f"none({node} IN nodes({path}) WHERE {self._by_name(database, place, node)})"

    def _by_degree(self, place: int, node: str) -> str | None:
        """A bound on the node's degree, if the hubs are many and theirs sets them apart."""
        is_hub, (arriving, leaving) = self.closed[place], self.route.steps[place - 1 : place + 1]
        if is_hub.sum() <= _MOST_LISTED:
            return None
        for hop, ends in ((arriving.hop.reversed(), arriving.ends), (leaving.hop, leaving.starts)):
            degrees = np.bincount(ends, minlength=len(is_hub))
            if not hop.repeats and degrees[is_hub].min() > degrees[~is_hub].max(initial=1):
                arm = f"({node}){hop.arrow[0]}[{hop.relationship.kind}]{hop.arrow[1]}()"
                return f"COUNT {{ {arm} }} < {degrees[is_hub].min()}"
        return None

    def _by_name(self, database: Database, place: int, node: str) -> str:
        """A test that is true for the hubs at a place, and false for the other nodes there."""
        ids, is_hub = self.route.nodes(place), self.closed[place]
        described = _describe(database, ids[self._largest_first(place)])
        for key in _naming_keys(described[0][2] if described else {})[: len(_NAMING)]:
            names = [properties.get(key) for _, _, properties in described]
            if not all(type(n) is int or (isinstance(n, str) and n.isprintable()) for n in names):
                continue
            others = read_node_values(database, Nodes(ids, ids), key)[~is_hub]
            if not any(value in names for value in others):
                listed = ", ".join(literal(n) if isinstance(n, str) else str(n) for n in names)
                # Without coalesce, the nodes that lack the property would be left out too.
                return f"coalesce({node}.{spelled(key)} IN [{listed}], false)"
        return f"elementId({node}) IN [{', '.join(literal(each[0]) for each in described)}]"


def _describe(database: Database, ids: Longs) -> list[tuple[str, list[str], dict[str, object]]]:
    """The element id, the labels and the properties of each node."""
    (found,) = database.read(internal("derive-describe"), nodes=ids.tolist())
    return [(element_id, labels, properties) for element_id, labels, properties in found]


def _naming_keys(properties: dict[str, object]) -> list[str]:
    """The properties that could name a node, the likeliest first."""
    usable = [k for k, v in properties.items() if type(v) in (int, str) and "\\" not in k]
    usual = [key for key in _NAMING if key in usable]
    return usual + sorted({*usable} - {*usual}, key=lambda k: (type(properties[k]) is int, k))
