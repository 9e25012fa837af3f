"""A first look at every label and type: how many there are, and what joins what."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median, pstdev

from stc_neo4j.db.cypher import internal
from stc_neo4j.db.reading.counts import count_ends
from stc_neo4j.db.reading.names import Names, unique_keys
from stc_neo4j.db.schema.findings import TieSource
from stc_neo4j.db.schema.routes import Hop
from stc_neo4j.db.schema.sampler import Properties, Sampler, for_each
from stc_neo4j.db.schema.values import Values, values_by_property
from stc_neo4j.db.selection import Selection

_NODES_A_LABEL = 100
_RELATIONSHIPS_A_NODE = 150
_RELATIONSHIPS_A_TYPE = range(1_000, 10_001)
_RELATIONSHIPS_IN_ALL = 100_000
_EXAMPLES = 100


@dataclass
class Fan:
    """How many times the sampled nodes of a label have one hop."""

    sampled: int
    degrees: list[int] = field(default_factory=list)
    """For each sampled node that has the hop. Empty if it is rare, and too low for a hub."""
    examples: list[int] = field(default_factory=list)
    """Nodes that have the hop, in the sample or not."""

    @property
    def covered(self) -> float:
        return len(self.degrees) / max(1, self.sampled)

    @property
    def is_single(self) -> bool:
        """Whether a node has the hop at most once, as an email has one sender."""
        return bool(self.degrees) and self.degrees.count(1) >= 0.95 * len(self.degrees)

    @property
    def typical(self) -> float:
        return median(self.degrees or [0])

    @property
    def unevenness(self) -> float:
        """The standard deviation of the logarithm of the degrees."""
        return pstdev(map(math.log, self.degrees or [1]))


@dataclass
class Kind:
    """What is known of the nodes with one label."""

    label: str
    count: int
    nodes: list[Properties]
    shares_with: Counter[str]
    """How many of the sampled nodes have each label."""
    fans: dict[Hop, Fan]
    unique_keys: list[list[str]]

    @cached_property
    def values(self) -> dict[str, Values]:
        return values_by_property(self.nodes)

    def fan(self, hop: Hop) -> Fan:
        return self.fans.setdefault(hop, Fan(len(self.nodes)))


class Survey:
    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self._names = Names(sampler.database)
        self._unique_keys = unique_keys(sampler.database)
        labels, types = sampler.database.read(internal("names"))[0], sorted(self._names.types)
        self.kinds = {kind.label: kind for kind in for_each(self._describe, sorted(labels)) if kind}
        each = _RELATIONSHIPS_IN_ALL // max(1, len(types))
        self._each = min(max(each, _RELATIONSHIPS_A_TYPE[0]), _RELATIONSHIPS_A_TYPE[-1])
        self.types: dict[str, int] = {}
        self._seen: dict[Hop, int] = {}
        for name, (count, joins) in zip(types, for_each(self._read_type, types), strict=True):
            self.types[name] = count
            for one, other, seen, starts, ends in joins:
                if one in self.kinds and other in self.kinds:
                    hop = Hop(one, name, True, other)
                    self._seen[hop] = seen
                    self.fan(hop).examples, self.fan(hop.back).examples = starts, ends
        known = [hop for kind in self.kinds.values() for hop in kind.fans]
        for hop in known:
            if hop.end in self.kinds and hop.rel_type in self.types:
                self.fan(hop.back)
            else:
                del self.kinds[hop.start].fans[hop]

    def fan(self, hop: Hop) -> Fan:
        return self.kinds[hop.start].fan(hop)

    def overlap(self, one: str, other: str) -> bool:
        """Whether most nodes with one of these labels have the other too."""
        pairs = ((self.kinds[one], other), (self.kinds[other], one))
        return any(2 * kind.shares_with[label] > len(kind.nodes) for kind, label in pairs)

    def is_fragment(self, label: str) -> bool:
        """Whether a label marks some nodes of a wider one, and its ties mostly ignore the mark."""
        kind = self.kinds[label]
        own = (tie["rel_type"] for tie in self.direct_ties if tie["node_label"] == label)
        rel_type = next(own, None)
        within = Counter[str]()
        for hop, fan in kind.fans.items():
            if hop.rel_type == rel_type and kind.shares_with[hop.end] == len(kind.nodes):
                within[hop.end] += sum(fan.degrees)
        return max(within.values(), default=0) > 1.5 * within[label]

    def hops_from(self, label: str) -> list[Hop]:
        """The hops from a label to nodes of another kind, the commonest first.

        Where the far nodes have several labels, it takes the narrowest that has them all.
        """

        def breadth(hop: Hop) -> tuple[int, int, int, Hop]:
            return -sum(self.fan(hop).degrees), -self._seen_of(hop), self.kinds[hop.end].count, hop

        hops: list[Hop] = []
        for hop in sorted(self.kinds[label].fans, key=breadth):
            same_way = [other.end for other in hops if other._replace(end=hop.end) == hop]
            if not any(self.overlap(hop.end, other) for other in (label, *same_way)):
                hops.append(hop)
        return sorted(hops, key=self.count, reverse=True)

    def _seen_of(self, hop: Hop) -> int:
        """How often a hop occurs among the first relationships of its type."""
        return self._seen.get(hop if hop.outgoing else hop.back, 0)

    def count(self, hop: Hop) -> float:
        """Roughly how many relationships a hop stands for."""
        seen = self._seen_of(hop)
        if self.types[hop.rel_type] <= self._each:
            return seen
        fans = ((self.fan(way), self.kinds[way.start].count) for way in (hop, hop.back))
        scaled = max(sum(fan.degrees) / max(1, fan.sampled) * count for fan, count in fans)
        return min(max(seen, scaled), self.types[hop.rel_type])

    @cached_property
    def direct_ties(self) -> list[TieSource]:
        """The types that join nodes of one label, the largest first."""
        hops = [h for k in self.kinds.values() for h in k.fans if h.outgoing and h.end == h.start]
        joins = Counter(h.rel_type for k in self.kinds.values() for h in k.fans if h.outgoing)
        counts = for_each(lambda hop: self._count_within(hop, joins[hop.rel_type]), hops)
        counted = zip(hops, counts, strict=True)
        return [
            TieSource(node_label=hop.start, rel_type=hop.rel_type, relationships=count)
            for hop, count in sorted(counted, key=lambda pair: (-pair[1], pair[0]))
        ]

    def _count_within(self, hop: Hop, joins: int) -> int:
        """How many relationships join two nodes of a label, or for a large type an upper bound.

        `joins` is the number of pairs of labels that the type was seen to join.
        """
        if self.types[hop.rel_type] <= self._each:
            return self._seen_of(hop)
        if joins == 1:
            return self.types[hop.rel_type]
        return min(
            count_ends(self.sampler.database, hop.start, hop.rel_type, direction)
            for direction in ("outgoing", "incoming")
        )

    def _read_type(self, name: str) -> tuple[int, list[tuple[str, str, int, list[int], list[int]]]]:
        query = internal("sample-type", Selection(rel_types=(name,)))
        count, joins = self.sampler.database.read(query, sample=self._each, examples=_EXAMPLES)
        return count, joins

    def _describe(self, label: str) -> Kind | None:
        count = self._names.node_count(label)
        if not count:
            return None
        nodes = self.sampler.spread(label, count, _NODES_A_LABEL)
        found = self.sampler.database.read(
            internal("sample-surroundings"), centres=nodes, most=_RELATIONSHIPS_A_NODE
        )[0]
        fans: dict[Hop, Fan] = defaultdict(lambda: Fan(len(nodes)))
        for _, _, surroundings in found:
            for rel_type, outgoing, far, seen in surroundings:
                fans[Hop(label, rel_type, outgoing, far)].degrees.append(seen)
        return Kind(
            label,
            count,
            nodes=list(self.sampler.properties(nodes).values()),
            shares_with=Counter(other for _, labels, _ in found for other in labels),
            fans=dict(fans),
            unique_keys=[key for owner, key in self._unique_keys if owner == label],
        )
