"""The Cypher library against answers worked out in Python, with mutual relationships."""

import re
from collections import defaultdict
from itertools import combinations

import networkx as nx
import pytest

import stc_neo4j
from stc_neo4j.db.queries import library
from tests import reference
from tests.commands import stc
from tests.db.live import on_both_releases
from tests.db.test_label import untidy
from tests.networks import karate

GRAPH = karate()[0]
COMMUNITIES = [*karate()[1], [0, 2, 8, 32, 33], [4, 5, 6]]
COMMUNITIES[1].remove(26)
HOMES = {p: {f"c{c}" for c, members in enumerate(COMMUNITIES) if p in members} for p in GRAPH}


def ask(name, /, **parameters):
    flags = [f"--param={key}={value}" for key, value in parameters.items()]
    return [tuple(row.values()) for row in stc("query", name, *flags, "--json").json]


@on_both_releases
@pytest.mark.parametrize("source", [(), ("--community-property", "groups")])
def test_the_library(db, source):
    db.create(untidy(GRAPH, 4), COMMUNITIES)
    db.run("MATCH (p:Person) SET p.groups = [(p)-[:MEMBER_OF]->(c) | c.id]")
    db.run("MATCH (p:Person) CREATE (p)-[:KNOWS {strength: 'strong'}]->(:Robot)")
    stc("label", *source)
    strong = nx.Graph(tuple(tie) for tie in db.strong() if None not in tie)
    strong.add_nodes_from(GRAPH)
    weak = nx.difference(GRAPH, strong)
    ties = {frozenset(tie) for tie in strong.edges()}

    for person in (0, 33):
        assert ask("strong-neighbours", id=person) == [(q,) for q in sorted(strong[person])]
        assert ask("weak-neighbours", id=person) == [(q,) for q in sorted(weak[person])]
    for start, end in ((0, 16), (33, 25), (5, 5), (0, 26)):
        path = [person for _, person in ask("strong-path", **{"from": start, "to": end})]
        if nx.has_path(strong, start, end):
            assert (path[0], path[-1]) == (start, end)
            assert nx.is_path(strong, path)
            assert len(path) == nx.shortest_path_length(strong, start, end) + 1
        else:
            assert path == []
    inside = strong.subgraph(COMMUNITIES[2]).edges()
    assert ask("backbone", community="c2") == sorted(tuple(sorted(tie)) for tie in inside)
    assert ask("count-violations") == [(reference.violations(GRAPH, ties),)]

    degrees = [(p, strong.degree[p], weak.degree[p]) for p in GRAPH]
    assert ask("degrees") == sorted(degrees, key=lambda row: (-row[1], -row[2], row[0]))[:25]

    bridges = [
        (u, v, sorted(HOMES[u]), sorted(HOMES[v]))
        for u, v in map(sorted, weak.edges())
        if HOMES[u] and HOMES[v] and not HOMES[u] & HOMES[v]
    ]
    bridges.sort(key=lambda row: (-len(row[2]) * len(row[3]), row[:2]))
    assert ask("weak-bridges", limit=99) == bridges != []

    reach = {p: [HOMES[q] - HOMES[p] for q in weak[p] if HOMES[q] - HOMES[p]] for p in GRAPH}
    brokers = [(p, len(set().union(*sets)), len(sets)) for p, sets in reach.items() if sets]
    assert ask("brokers", limit=99) == sorted(brokers, key=lambda row: (-row[1], -row[2], row[0]))

    through = defaultdict(list)
    for centre in sorted(strong):
        for pair in combinations(sorted(strong[centre]), 2):
            if not GRAPH.has_edge(*pair):
                through[pair].append(centre)
    strangers = [(*pair, len(centres), centres) for pair, centres in through.items()]
    assert ask("introductions", limit=99) == sorted(strangers, key=lambda row: (-row[2], row[:2]))


def test_each_file_runs_as_pasted_with_its_example_parameters(db):
    db.create(GRAPH.edges(), COMMUNITIES)
    db.run("MATCH (c:Community {id: 'c1'}) SET c.id = 'Officer'")
    stc("label")
    assert [row["name"] for row in stc("query", "--json").json] == list(library())
    for query in library().values():
        example = re.search(r"// :param (.*)", query.text)
        parameters = db.value(f"RETURN {example[1]}") if example else {}
        assert list(parameters) == query.parameters
        assert db.run(query.text, **parameters), query.name
    db.run("CALL gds.graph.drop('strong')")


def test_strong_ties_and_confidence_in_gds(db):
    db.create(untidy(GRAPH, 5), COMMUNITIES)
    stc("label", "--confidence", 4)
    strong = nx.Graph(map(tuple, db.strong()))
    strong.add_nodes_from(GRAPH)
    assert ask("project-strong-ties", name="s") == [("s", 34, strong.size())]
    parts = db.value("CALL gds.wcc.stats('s') YIELD componentCount RETURN componentCount")
    assert parts == nx.number_connected_components(strong)
    db.run(
        "CALL gds.graph.project('w', 'Person', {KNOWS: {orientation: 'UNDIRECTED', "
        "properties: {strength_confidence: {aggregation: 'MAX', defaultValue: 0.0}}}})"
    )
    total = db.value(
        "CALL gds.degree.stream('w', {relationshipWeightProperty: 'strength_confidence'}) "
        "YIELD score RETURN sum(score)"
    )
    assert total == 2 * stc_neo4j.check(db.driver).to_pandas().confidence.sum()
    db.run("UNWIND ['s', 'w'] AS name CALL gds.graph.drop(name) YIELD graphName RETURN graphName")


@on_both_releases
def test_own_queries_read_and_cannot_write(db, tmp_path):
    db.create([(1, 2**60 + 1)])
    before = db.everything()
    file = tmp_path / "mine.cypher"
    file.write_text("// Mine\nMATCH (p:Person) WHERE p.id < $most RETURN p, 0.0 / 0.0;\n", "utf-16")
    assert ask(file, most=5) == [({"id": 1}, None)]
    frame = stc_neo4j.query(
        db.driver, "MATCH (p) OPTIONAL MATCH (p)-->(q) RETURN q.id ORDER BY p.id"
    )
    assert frame["q.id"].tolist() == [2**60 + 1, None]
    for text in (
        "MATCH (p) SET p.x = 1",
        "PROFILE MATCH (p) DETACH DELETE p",
        "CREATE INDEX FOR (p:X) ON (p.y)",
        "CALL db.createLabel('X')",
        "CREATE USER other SET PASSWORD 'long enough'",
        "MATCH (p RETURN p",
    ):
        stc("query", text, code=2)
    assert db.everything() == before
    assert db.run("SHOW USERS YIELD user") == [("neo4j",)]


def test_text_in_results_stays_text(db):
    shown = stc("query", "RETURN $x AS x", "--param", "x=[bold]\x1b[2J:smile:").out
    assert "[bold]\\x1b[2J:smile:" in shown


def test_mistakes_name_their_fix(db):
    db.create([(0, 1)], [[0, 1]])
    assert "strong-path" in stc("query", "strong-pth", code=2).err
    assert "--param id=" in stc("query", "strong-neighbours", code=2).err
    assert "takes: id" in stc("query", "strong-neighbours", "--param", "di=0", code=2).err
    assert "'9'" in stc("query", "strong-neighbours", "--param", "id=9", code=2).err
    assert "NAME=VALUE" in stc("query", "degrees", "--param", "limit", code=2).err
    assert "has not run" in stc("query", "degrees").err
