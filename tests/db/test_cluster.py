"""The commands on an imitated cluster, whose members change roles, lag and fall silent."""

import time

import networkx as nx
import pandas as pd
import pytest
from neo4j import GraphDatabase

import stc_neo4j
from stc_neo4j.db.connection import database
from stc_neo4j.db.gds.detect import has_gds
from tests.commands import stc
from tests.db.bolt import failure
from tests.networks import strong_in

GRAPH = nx.Graph(nx.karate_club_graph().edges())
LABEL = ("label", "--whole-graph")
# Only GDS has Louvain, so it cannot fall back on the client.
DETECT = ("label", "--detect", "louvain")
READ_TIES, WRITE_LABELS, CREATE_TIES = "AS stored", "SET r.`strength`", "CREATE (a)-[r:`KNOWS`]"


def expected():
    return strong_in(stc_neo4j.label(GRAPH, whole_graph=True))


def projections(cluster):
    return cluster.store.run("CALL gds.graph.list()") + cluster.spare.run("CALL gds.graph.list()")


@pytest.fixture
def ties(tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "ties.txt", data=False)
    return tmp_path / "ties.txt"


def run_main_commands(cluster, ties, between=lambda: None):
    """Run each command, check what it did, and call `between` after it."""
    db, out = cluster.store, ties.with_name("out.csv")

    def run(*arguments):
        done = stc(*arguments)
        between()
        return done

    run("load", ties)
    assert sorted((u, v) for u, v, _ in db.labels()) == sorted(GRAPH.edges())
    before = db.everything()
    assert run(*DETECT, "--json").json["communities"] > 1
    assert projections(cluster) == []
    run(*LABEL)
    assert db.strong() == expected()
    assert run("check", "--json").json["strong"] == len(expected())
    friends = run("query", "strong-neighbours", "--param", "id=0", "--json").json
    assert len(friends) == sum(0 in tie for tie in expected())
    run("export", out)
    assert (pd.read_csv(out).strength == "strong").sum() == len(expected())
    run("clear")
    assert db.everything() == before


def test_reads_go_to_the_reader_and_writes_to_the_leader(cluster, ties):
    run_main_commands(cluster, ties)
    for marker in (READ_TIES, "gds.louvain.stream"):
        assert cluster.second.has_run(marker)
        assert not cluster.first.has_run(marker)
    assert not cluster.second.has_run("SET ")


def test_another_leader_for_each_command(cluster, ties):
    run_main_commands(cluster, ties, lambda: cluster.elect(cluster.readers[0]))


def test_a_change_of_leader_inside_each_write(cluster, ties):
    def change():
        cluster.elect(cluster.readers[0])

    for marker, skip in (
        ("CREATE (a:`Person`)", 0),
        (CREATE_TIES, 0),
        ("gds.louvain.stream(", 0),
        ("MERGE (record", 1),
        (WRITE_LABELS, 1),
        ("DETACH DELETE record", 3),
    ):
        cluster.when(marker, change, skip)
    run_main_commands(cluster, ties)
    assert cluster.first.has_run(WRITE_LABELS)
    assert cluster.second.has_run(WRITE_LABELS)


def test_nodes_are_checked_again_under_a_new_leader(cluster, db):
    db.create([(0, 1), (2, 3)])

    def rename_and_elect():
        db.run("MATCH (p:Person {id: 0}) SET p.id = 9")
        cluster.elect(cluster.second)

    cluster.when(WRITE_LABELS, rename_and_elect)
    summary = stc(*LABEL, "--json").json
    assert (summary["relationships_written"], summary["graph_changed"]) == (1, True)


@pytest.mark.parametrize("fault", ["stop", "go_mute"])
@pytest.mark.parametrize("other_readers", [0, 1])
def test_a_reader_that_never_answers(cluster, ties, fault, other_readers):
    down = cluster.add_member()
    getattr(down, fault)()
    cluster.readers = [down, *cluster.readers[:other_readers]]
    run_main_commands(cluster, ties)
    assert cluster.first.has_run(READ_TIES) == (not other_readers)


def test_a_read_on_the_leader_keeps_nothing(cluster, db):
    cluster.second.stop()
    with GraphDatabase.driver(cluster.uri, auth=("neo4j", db.address.password)) as driver:
        assert database.Database(driver, None).read("CREATE (n) RETURN count(n)") == [1]
    assert db.everything() == ([], [])


@pytest.mark.parametrize("role", ["reader", "leader"])
def test_a_member_that_falls_silent_during_a_run(cluster, db, monkeypatch, role):
    db.create(GRAPH.edges())
    monkeypatch.setattr(database, "QUIET_SECONDS", 1.5)
    third = cluster.add_member()

    def replace_reader():
        cluster.second.go_mute()
        cluster.readers = [cluster.second, third]

    def replace_leader():
        cluster.first.go_mute()
        cluster.leader = third

    if role == "reader":
        cluster.when(READ_TIES, replace_reader)
    else:
        # Before it takes a lock: the imitation's members share theirs, and a real leader does not.
        cluster.when("MERGE (record", replace_leader)
    assert "Trying again" in stc(*LABEL).err
    assert db.strong() == expected()


def test_a_slow_reader_is_not_taken_for_a_silent_one(cluster, db, monkeypatch):
    db.create(GRAPH.edges())
    monkeypatch.setattr(database, "QUIET_SECONDS", 1)
    cluster.readers.append(cluster.add_member())
    cluster.when(READ_TIES, lambda: time.sleep(4.5))
    assert "Trying again" not in stc(*LABEL).err


@pytest.mark.parametrize("catches_up", [True, False])
def test_a_reader_that_lags_behind_an_earlier_command(cluster, db, catches_up):
    for live in (db, cluster.spare):
        live.create(GRAPH.edges())
    stc("schema")
    reader = cluster.second
    reader.lag()
    before_label, reader.can_catch_up = reader.reached, catches_up
    stc(*LABEL, "--uri", db.address.uri)

    # The imitation does lag: a client that asks only this member sees no labels.
    count = "MATCH ()-[r:KNOWS]->() RETURN count(r.strength) AS n"
    assert stc("query", count, "--uri", f"bolt://{reader.address}", "--json").json == [{"n": 0}]
    assert stc("query", count, "--json").json == [{"n": GRAPH.size()}]
    reader.reached = before_label
    assert stc("check", "--json").json["unlabeled"] == 0
    assert reader.has_run(READ_TIES) == catches_up


@pytest.mark.parametrize("absence", ["none elected", "mute"])
def test_without_a_leader_reads_work_and_writes_fail_at_the_start(
    cluster, db, monkeypatch, absence
):
    db.create(GRAPH.edges())
    stc(*LABEL)
    cluster.leader = cluster.add_member() if absence == "mute" else None
    if cluster.leader:
        cluster.leader.go_mute()
    monkeypatch.setattr(database, "RETRY_SECONDS", 0.5)
    assert "may be out of date" in stc("check").err
    stc(*LABEL, "--dry-run")
    cluster.second.queries.clear()
    assert "takes no writes" in stc(*LABEL, code=3).err
    assert not cluster.second.has_run(READ_TIES)


def test_a_direct_connection_to_a_follower_names_the_scheme_to_use(cluster, db):
    db.create(GRAPH.edges())
    assert "neo4j://" in stc(*LABEL, "--uri", f"bolt://{cluster.second.address}", code=3).err


def test_a_failed_detection_is_dropped_on_the_member_that_has_it(cluster, db):
    db.create(GRAPH.edges())
    cluster.readers = [cluster.first, cluster.second]
    broken, seen = failure("Neo.DatabaseError.General.UnknownError", "Broken."), []

    def break_stream(query):
        if "louvain.stream(" not in query:
            return query
        seen.extend(projections(cluster))
        return broken

    cluster.edit = break_stream
    for _ in range(4):  # The driver picks a reader at random.
        assert "Broken" in stc(*DETECT, code=3).err
        assert projections(cluster) == []
    assert len(seen) == 4


@pytest.mark.parametrize(
    ("marker", "answer"),
    [
        ("gds.version()", failure("Neo.ClientError.Procedure.ProcedureCallFailed", "Versionless.")),
        ("gds.version()", failure("Neo.ClientError.Security.Forbidden", "Not allowed.")),
        ("SHOW PROCEDURES EXECUTABLE", "RETURN ['gds.graph.drop'] AS names"),
    ],
    ids=["Aura Graph Analytics", "no functions", "no algorithms"],
)
def test_gds_that_cannot_be_used_counts_as_none(cluster, db, marker, answer):
    db.create(GRAPH.edges())
    with GraphDatabase.driver(cluster.uri, auth=("neo4j", db.address.password)) as driver:
        assert has_gds(database.Database(driver, None))
        cluster.edit = lambda query: answer if marker in query else query
        assert not has_gds(database.Database(driver, None))
    assert "--detect leiden" in stc(*DETECT, code=2).err
