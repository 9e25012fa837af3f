"""A write of several batches, during which the look for changes starts."""

import threading

import networkx as nx
import pytest

import stc_neo4j
from stc_neo4j.db.writing import batches
from tests.commands import stc
from tests.db.live import connections_in_use
from tests.db.relay import WRITE_LABELS, Relay
from tests.networks import strong_in

GRAPH = nx.random_regular_graph(6, 400, seed=1)
LABEL = ("label", "--whole-graph", "--json")
LOOK_FOR_CHANGES = b"RETURN [sum(mixed"


@pytest.fixture(autouse=True)
def small_batches(monkeypatch, db):
    monkeypatch.setattr(batches, "ONE_TRANSACTION", 0)
    monkeypatch.setattr(batches, "BATCH", 50)
    db.create(GRAPH.edges())


def test_every_label_and_score_is_written_once_and_cleared(db):
    before, expected = db.everything(), stc_neo4j.label(GRAPH, whole_graph=True, score=True)
    summary = stc(*LABEL, "--score").json
    assert (summary["relationships_written"], summary["graph_changed"]) == (GRAPH.size(), False)
    assert db.strong() == strong_in(expected)
    scored = expected.to_networkx()
    assert all(scored[u][v]["strength_score"] == s for u, v, s in db.labels("strength_score"))
    stc("clear")
    assert db.everything() == before


@pytest.mark.parametrize(
    ("change", "written"),
    [
        ("RETURN 1", GRAPH.size()),
        ("CREATE (:Person {id: -1})-[:KNOWS]->(:Person {id: -2})", GRAPH.size()),
        ("MATCH ()-[r]->() WHERE r.strength IS NOT NULL WITH r LIMIT 1 DELETE r", GRAPH.size()),
        ("MATCH ()-[r]->() WHERE r.strength IS NULL WITH r LIMIT 1 DELETE r", GRAPH.size() - 1),
    ],
    ids=["none", "added", "deleted after its batch", "deleted before its batch"],
)
def test_a_change_during_the_write_is_reported(db, change, written):
    with Relay(db.port, WRITE_LABELS, lambda _: db.run(change), commits=8) as relay:
        summary = stc(*LABEL, "--uri", relay.uri).json
    assert summary["relationships_written"] == written
    assert summary["graph_changed"] == (change != "RETURN 1")


def test_the_look_for_changes_ends_with_a_write_that_fails(db, monkeypatch):
    """The caller closes the driver next, and that is not thread-safe."""
    monkeypatch.setattr(batches, "BATCH", 5)
    monkeypatch.setattr(batches, "_NEAR_END", 0)
    has_failed = threading.Event()

    def stall_and_take_over(_):
        db.run("MATCH (run:StcRun) DELETE run")
        has_failed.wait(30)

    with (
        Relay(db.port, LOOK_FOR_CHANGES, stall_and_take_over) as relay,
        db.connect("bolt", relay.port) as driver,
    ):
        with pytest.raises(stc_neo4j.DatabaseError, match="Another stc"):
            stc_neo4j.label(driver, whole_graph=True)
        assert not connections_in_use(driver)
        has_failed.set()
