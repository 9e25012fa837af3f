"""What a database holds, and which parts look like ties and communities."""

import shlex
from typing import TypedDict

from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database
from stc_neo4j.db.names import Names
from stc_neo4j.db.selection import Selection

_SAMPLE = 10_000
# A property that groups people has values that this many of them share, on average.
_SMALLEST_MEAN_COMMUNITY = 2


class TieSource(TypedDict):
    node_label: str
    rel_type: str
    relationships: int


class CommunitySource(TypedDict):
    options: str
    """The flags that choose it."""
    communities: int
    """For a property, among a sample of the nodes."""


class Schema(TypedDict):
    labels: dict[str, int]
    types: dict[str, int]
    ties: list[TieSource]
    """Types that join nodes of one label, the largest first."""
    communities: list[CommunitySource]
    """For the first of `ties`, the likeliest first."""
    command: str | None


def read_schema(database: Database) -> Schema:
    names = Names(database)
    labels = names.node_counts()
    types: dict[str, int] = {}
    joins: list[tuple[str, str, str, int]] = []
    for name in sorted(names.types):
        query = internal("sample-type", Selection(rel_types=(name,)))
        types[name], sampled = database.read(query, sample=_SAMPLE)
        scale = types[name] / max(1, min(types[name], _SAMPLE))
        joins += [(a, name, b, round(n * scale)) for a, b, n in sampled if {a, b} <= labels.keys()]
    joins.sort(key=lambda join: (-join[3], join))
    ties = [TieSource(node_label=a, rel_type=t, relationships=n) for a, t, b, n in joins if a == b]
    schema = Schema(labels=labels, types=types, ties=ties, communities=[], command=None)
    if not ties:
        return schema

    people, tie_type = ties[0]["node_label"], ties[0]["rel_type"]
    tie_types = {tie["rel_type"] for tie in ties if tie["node_label"] == people}
    for one, name, other, _ in joins:
        if people in (one, other) and name not in tie_types:
            group = other if one == people else one
            options = shlex.join(["--member-rel", name, "--community-label", group])
            schema["communities"].append({"options": options, "communities": labels[group]})
    query = internal("sample-properties", Selection((people,)))
    sampled, properties = database.read(query, sample=_SAMPLE)
    for name, holders, values, lists in sorted(properties, key=lambda p: (-p[2], p[0])):
        groups = values > 1 and (lists or holders >= _SMALLEST_MEAN_COMMUNITY * values)
        if groups and not name.startswith("stc_communities_"):
            options = shlex.join(["--community-property", name])
            schema["communities"].append({"options": options, "communities": values})

    words = ["stc", "label", "--node-label", people, "--rel-type", tie_type]
    unique = [name for name, _, values, lists in properties if values == sampled and not lists]
    if unique and "id" not in unique:
        words += ["--id-property", min(unique, key=lambda name: ("id" not in name.lower(), name))]
    chosen = schema["communities"][0]["options"] if schema["communities"] else "--whole-graph"
    schema["command"] = f"{shlex.join(words)} {chosen}"
    return schema
