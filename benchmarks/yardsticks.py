"""What `stc` is measured against in a database: the driver used as plainly as possible."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
from neo4j import Driver

from benchmarks.sets import MEMBERS, TIES
from tests import reference

_BATCH = 20_000
_ARMS = """
UNWIND $centres AS i MATCH (a) WHERE id(a) = i MATCH (a)-[r:KNOWS]->(b:Person)
RETURN collect(id(r)), collect(i), collect(id(b))"""
_WRITE = """
UNWIND range(0, size($r) - 1) AS i
MATCH (a)-[r:KNOWS]->(b) WHERE id(r) = $r[i] AND id(a) = $a[i] AND id(b) = $b[i]
SET r.strength = $value RETURN count(r)"""
_OPEN_WEDGES = """
MATCH (u:Person)-[:KNOWS]-(v:Person)-[:KNOWS]-(w:Person)
WHERE id(u) < id(w) AND NOT EXISTS { (u)-[:KNOWS]-(w) }
RETURN id(u), id(v), id(w)"""


def floor(driver: Driver, value: str | None = "weak") -> None:
    """Read every relationship and write a property on it. None removes the property."""
    ((people,),) = _run(driver, "MATCH (a:Person) RETURN collect(id(a))")
    rows: list[list[int]] = [[], [], []]
    for centres in _batches(people):
        for column, values in zip(rows, _run(driver, _ARMS, centres=centres)[0], strict=True):
            column += values
    _write(driver, rows, value)


def plain_pipeline(driver: Driver) -> None:
    """A row for each open wedge, then heapq and networkx, then the floor's write."""
    ties = _run(driver, "MATCH (a:Person)-[r:KNOWS]->(b:Person) RETURN id(r), id(a), id(b)")
    groups = _run(driver, "MATCH (a)-[:MEMBER_OF]->(c) RETURN id(c), collect(id(a))")
    tie_of = {frozenset(ends): frozenset(ends) for _, *ends in ties}
    with driver.session() as session:
        wedges = [
            (tie_of[frozenset((u, v))], tie_of[frozenset((v, w))])
            for u, v, w in session.run(_OPEN_WEDGES)
        ]
    pieces = reference.pieces(nx.Graph(map(tuple, tie_of)), [members for _, members in groups])
    strong = reference.greedy(list(tie_of), wedges, pieces)
    for value in ("strong", "weak"):
        rows = [tie for tie in ties if (frozenset(tie[1:]) in strong) == (value == "strong")]
        _write(driver, [list(column) for column in zip(*rows, strict=True)], value)


def bolt_load(driver: Driver, folder: Path) -> None:
    """Merge the nodes under a constraint, keep their ids, and create relationships by id."""
    ties, members = (pd.read_csv(folder / name, sep="\t") for name in (TIES, MEMBERS))
    found = {}
    people = pd.concat([ties.source, ties.target, members.member])
    for label, ids in (("Person", people), ("Community", members.community)):
        _run(driver, f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{label}) REQUIRE n.id IS UNIQUE")
        merge = f"UNWIND $ids AS id MERGE (n:{label} {{id: id}}) RETURN collect(id(n))"
        unique = ids.unique().tolist()
        made = [node for batch in _batches(unique) for node in _run(driver, merge, ids=batch)[0][0]]
        found[label] = pd.Series(made, unique)
    for kind, starts, ends in (
        ("KNOWS", found["Person"][ties.source], found["Person"][ties.target]),
        ("MEMBER_OF", found["Person"][members.member], found["Community"][members.community]),
    ):
        create = (
            "UNWIND range(0, size($a) - 1) AS i MATCH (a) WHERE id(a) = $a[i] "
            f"MATCH (b) WHERE id(b) = $b[i] CREATE (a)-[:{kind}]->(b)"
        )
        for a, b in zip(_batches(starts.tolist()), _batches(ends.tolist()), strict=True):
            _run(driver, create, a=a, b=b)


def _write(driver: Driver, rows: list[list[int]], value: str | None) -> None:
    for r, a, b in zip(*map(_batches, rows), strict=True):
        _run(driver, _WRITE, r=r, a=a, b=b, value=value)


def _batches(values: list[Any]) -> Iterator[list[Any]]:
    return (values[at : at + _BATCH] for at in range(0, len(values), _BATCH))


def _run(driver: Driver, query: Any, **parameters: Any) -> list[Any]:
    return driver.execute_query(query, parameters).records
