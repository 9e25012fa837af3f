"""Graphs that were not made for us."""

import re
import shlex

import networkx as nx
import pytest

import stc_neo4j
from stc_neo4j.core import capacity
from tests import reference
from tests.commands import stc
from tests.db.live import on, on_both_releases
from tests.db.relay import Relay
from tests.networks import karate, strong_in


@on_both_releases
def test_several_labels_and_types_with_awkward_names(db):
    db.run(
        "CREATE (a:`Émployé e` {`the id`: 'a'}), (b:`x``) DETACH DELETE a //`:`Émployé e` "
        "{`the id`: 'b'}), (c:`x``) DETACH DELETE a //` {`the id`: 'c'}), (o:Other), "
        "(t:`Person.id` {name: 'team'}), (a)-[:`works with`]->(b), (b)-[:`:KNOWS`]->(a), "
        "(c)-[:`:KNOWS`]->(b), (c)-[:`works with`]->(o), (a)-[:LIKES]->(c), "
        "(t)-[:`has`]->(a), (b)-[:`has`]->(t), (t)-[:`has`]->(c), (t)-[:`has`]->(o)"
    )
    before = db.everything()
    summary = stc(
        *("label", "--node-label", "Émployé e", "--node-label", "x`) DETACH DELETE a //"),
        *("--rel-type", "works with", "--rel-type", ":KNOWS", "--id-property", "the id"),
        *("--member-rel", "has", "--community-label", "Person.id", "--write-property", "s`$x"),
        "--json",
    ).json
    assert (summary["nodes"], summary["ties"], summary["violations"]) == (3, 2, 1)
    assert (summary["outside_members"], summary["relationships_written"]) == (1, 3)
    assert stc("check", "--json").json["communities"] == 1
    assert stc("query", "backbone", "--param", "community=team", "--json").json == [
        {"source": "a", "target": "b"},
        {"source": "b", "target": "c"},
    ]
    stc("clear")
    assert db.everything() == before


@pytest.mark.parametrize("flag", ["--node-label", "--rel-type", "--write-property", "--member-rel"])
def test_a_backslash_in_a_name_is_refused(db, flag):
    assert "backslash" in stc("label", flag, "a\\u0060b", code=2).err


def test_missing_repeated_and_mixed_ids_never_merge(db):
    db.run(
        "CREATE (a:Person {id: 7})-[:KNOWS]->(b:Person {id: '7'})-[:KNOWS]->(c:Person)"
        "-[:KNOWS]->(d:Person)-[:KNOWS]->(e:Person {id: '007'})-[:KNOWS]->"
        "(f:Person {id: 9007199254740993})-[:KNOWS]->(g:Person {id: date('2020-01-02')})"
        "-[:KNOWS]->(h:Person {id: [1, 2]})-[:KNOWS]->(:Person {id: 1.5}), (:Person {id: 'alone'})"
    )
    done = stc("label", "--whole-graph", "--json")
    summary = done.json
    assert (summary["nodes"], summary["ties"], summary["relationships_written"]) == (10, 8, 8)
    assert (summary["missing_ids"], summary["repeated_ids"], summary["isolated_nodes"]) == (2, 1, 1)
    assert "2 nodes have no 'id'" in done.err
    assert "1 node repeats" in done.err
    frame = stc_neo4j.check(db.driver).to_pandas()
    assert {"007", "9007199254740993", "2020-01-02", "1.5", "7#1", "7#2", "#1", "#2"} <= {
        *frame.source,
        *frame.target,
    }


@on_both_releases
def test_communities_from_a_property(db):
    db.create(nx.path_graph(9).edges())
    teams = [1, 1.0, [1.0, 2.0], [2], None, "1", float("nan"), True, []]
    db.run("MATCH (p:Person) SET p.team = $teams[p.id]", teams=teams)
    summary = stc("label", "--community-property", "team", "--minimal", "--json").json
    assert (summary["communities"], summary["one_member_communities"]) == (4, 2)
    assert db.strong() == {frozenset(tie) for tie in [(0, 1), (1, 2), (2, 3)]}
    assert len(stc("query", "backbone", "--param", "community=1", "--json").json) == 2
    assert "'id', 'team'" in stc("label", "--community-property", "taem", code=2).err


def test_the_summary_counts_odd_communities(db):
    db.create(nx.path_graph(6).edges(), [[0, 1], [1, 0, 0], [2], [0, 1, 2, 4, 5], []])
    summary = stc("label", "--minimal", "--json").json
    assert summary["communities"] == 4
    assert summary["repeated_communities"] == summary["one_member_communities"] == 1
    assert (summary["disconnected_communities"], summary["strong"]) == (1, 3)
    assert stc("label", "--minimal", "--disconnected", "largest", "--json").json["strong"] == 2
    stc("check")
    assert "'c3'" in stc("label", "--disconnected", "error", code=2).err


def test_unknown_names_and_empty_selections_change_nothing(db):
    assert "empty" in stc("label", code=2).err
    db.run("CREATE (:Person)-[:KNOWS]->(:Robot)-[:OWNS]->(:Cat)")
    before = db.everything()
    assert "'Cat', 'Person', 'Robot'" in stc("label", "--node-label", "User", code=2).err
    assert "'KNOWS', 'OWNS'" in stc("label", "--rel-type", "FOLLOWS", code=2).err
    assert "'KNOWS', 'OWNS'" in stc("label", "--member-rel", "IN", code=2).err
    assert "no ties" in stc("label", "--whole-graph", code=2).err
    assert "Choose one" in stc("label", "--whole-graph", "--detect", "leiden", code=2).err
    assert db.everything() == before


def test_commands_follow_the_latest_run_that_fits(db):
    db.create([(0, 1), (1, 2)], [[0, 1]])
    db.run("CREATE (:User {id: 1})-[:FOLLOWS]->(:User {id: 2})")
    stc("label")
    stc("label", "--node-label", "User", "--rel-type", "FOLLOWS", "--whole-graph")
    latest = stc("check", "--json")
    assert latest.json["ties"] == 1
    assert "FOLLOWS" in latest.err
    assert stc("check", "--node-label", "Person", "--json").json["ties"] == 2
    stc("clear")
    assert stc("check", "--json").json["ties"] == 2


def test_the_demo_runs_twice_and_keeps_out_of_the_way(db, monkeypatch, tmp_path):
    monkeypatch.setenv("STC_HOME", str(db.server.home))
    monkeypatch.delenv("NEO4J_URI")
    stc("demo")
    shown = stc("demo").out
    assert "78 among 34" in shown
    assert re.search(r"Cosette +31 +strong", shown)
    assert "The tie between Valjean and Cosette is strong" in shown
    assert "Valjean" in (db.server.home / "demo.html").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for suggested in re.findall(r"(?m)^  stc ((?:query|explain|plot) .*?)(?:  |$)", shown):
        assert stc(*shlex.split(suggested)).code == 0
    assert stc("check", "--json").json["ties"] == 78
    db.create(nx.connected_caveman_graph(4, 5).edges(), [[0, 1]])
    stc("label")
    stc("demo")
    assert stc("check", "--json").json["ties"] == 40
    assert "--node-label Person" in stc("schema", "--json").json["command"]


@pytest.mark.parametrize("detector", ["leiden", "louvain", "sllpa"])
def test_detected_communities_are_kept_and_cleared(db, detector, tmp_path):
    graph = nx.relaxed_caveman_graph(6, 8, 0.15, seed=1)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    db.create(graph.edges(), nodes=[99])
    before = db.everything()
    stc("label", "--detect", detector, "--dry-run")
    assert db.everything() == before
    summary = stc("label", "--detect", detector, "--json").json
    kept = db.run(
        "MATCH (r:StcRun), (p:Person) UNWIND p[r.detected_property] AS c RETURN c, collect(p.id)"
    )
    assert summary["communities"] == len(kept) > 2
    assert reference.is_valid(graph, [members for _, members in kept], db.strong())
    assert stc("check", "--json").json["communities"] == len(kept)
    name, members = max(kept, key=lambda found: len(found[1]))
    backbone = stc("query", "backbone", "--param", f"community={name}", "--json").json
    assert len(backbone) == sum(tie <= set(members) for tie in db.strong())
    stc("report", tmp_path / "page.html")
    assert stc("label", "--keep", "--json").json["relationships_written"] == 0
    assert stc("check", "--json").json["communities"] == len(kept)
    assert db.run("CALL gds.graph.list()") == []
    stc("clear")
    assert db.everything() == before


def test_leiden_does_not_depend_on_internal_ids(db):
    edges = list(nx.powerlaw_cluster_graph(300, 3, 0.5, seed=2).edges())
    found = []
    for rows in (edges, [edge[::-1] for edge in reversed(edges)]):
        db.wipe()
        db.create(rows)
        found.append(strong_in(stc_neo4j.label(db.driver, detect="leiden", dry_run=True)))
    assert found[0] == found[1]


def test_the_projection_is_dropped_after_a_failure(db):
    db.create(karate()[0].edges())

    def interrupt(relay):
        assert len(db.run("CALL gds.graph.list()")) == 1
        relay.drop()

    with Relay(db.port, b"gds.leiden.stream(", interrupt) as relay:
        stc("label", "--detect", "leiden", "--uri", relay.uri, code=3)
    assert relay.fired.is_set()
    assert db.run("CALL gds.graph.list()") == []


@on("2026.04")
def test_detection_without_gds_says_what_to_install(db):
    db.create([(0, 1)])
    assert "Graph Data Science plugin" in stc("label", "--detect", "louvain", code=2).err


def test_estimate_counts_and_label_refuses_what_cannot_fit(db, monkeypatch):
    graph, clubs = karate()
    db.create(graph.edges(), clubs)
    found = stc("estimate", "--json").json
    assert (found["nodes"], found["ties"], found["memberships"]) == (34, 78, 34)
    assert found["wedges"] == 393 + sum(nx.triangles(graph).values())
    assert found["fits"]
    monkeypatch.setattr(capacity, "_BYTES_A_ROW", 10**12)
    assert not stc("estimate", "--json").json["fits"]
    assert "78 relationships" in stc("label", code=2).err


def test_experiments_and_pictures_agree_with_files(db, tmp_path):
    graph, clubs = karate()
    db.create(graph.edges(), clubs)
    db.run("MATCH (a)-[r:KNOWS]->(b) SET r.met = (a.id + b.id) % 5, a.name = 'n' + a.id")
    nx.set_edge_attributes(graph, {(u, v): (u + v) % 5 for u, v in graph.edges()}, "met")
    assert stc_neo4j.stats(db.driver).equals(stc_neo4j.stats(graph, members=clubs))
    ours = stc_neo4j.compare(db.driver, truth_property="met")
    theirs = stc_neo4j.compare(graph, members=clubs, truth_property="met")
    timeless = [name for name in ours if name != "seconds"]
    assert ours[timeless].equals(theirs[timeless])
    stc("holdout")
    stc("label", "--method", "angluin")
    stc("plot", tmp_path / "club.svg", "--name-property", "name")
    stc("report", tmp_path / "club.html")
    assert "angluin" in (tmp_path / "club.html").read_text(encoding="utf-8").lower()
