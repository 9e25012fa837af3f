"""Another program holds a lock that a command needs."""

import threading
import time
from contextlib import contextmanager

import pytest
from neo4j import GraphDatabase

import stc_neo4j
from stc_neo4j.db.connection import background, database
from tests.commands import stc
from tests.db.live import connections_in_use, on, on_both_releases
from tests.db.relay import WRITE_LABELS, Relay

LABEL = ("label", "--whole-graph")


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(database, "QUIET_SECONDS", 1.5)
    monkeypatch.setattr(database, "LOCK_SECONDS", 3)


@contextmanager
def last_tie_locked(db):
    db.create([(0, 1), (1, 2)])
    with db.driver.session() as session, session.begin_transaction({"app": "billing"}, 0) as holder:
        lock = "MATCH ({id: 1})-[r]->() SET r.seen = true RETURN id(r)"
        yield holder, holder.run(lock).single()[0]


def our_transactions(db):
    ours = "SHOW TRANSACTIONS YIELD metaData WHERE metaData.app = 'stc-neo4j' RETURN count(*)"
    for _ in range(100):
        if not db.value(ours):
            break
        time.sleep(0.1)
    return db.value(ours)


@on_both_releases
def test_a_held_lock_is_named_and_then_given_up_on(db):
    with last_tie_locked(db) as (_, tie):
        warning, error = stc(*LABEL, code=3).err.splitlines()[-2:]
        holder = db.value(
            "SHOW TRANSACTIONS YIELD * WHERE metaData.app = 'billing' RETURN transactionId"
        )
        for line in (warning, error):
            assert f"relationship with the internal id {tie}, held by {holder} (" in line
            assert "app 'billing'" in line
        assert "Waiting" in warning
        # Nothing of ours is left in the queue, to write once the lock is free.
        assert our_transactions(db) == 0
    assert db.strong() == set()
    stc(*LABEL)
    stc("check")


def test_a_lock_that_is_let_go_in_time_only_delays_the_run(db, monkeypatch, caplog):
    monkeypatch.setattr(database, "LOCK_SECONDS", 60)
    with last_tie_locked(db) as (holder, _):

        def let_go_once_told():
            while "Waiting" not in caplog.text:
                time.sleep(0.05)
            holder.commit()

        threading.Thread(target=let_go_once_told, daemon=True).start()
        assert stc(*LABEL).err.count("Waiting") == 1
    assert len(db.strong()) == 2


@on("hasty")
def test_the_servers_own_limit_on_waiting_for_a_lock(db, monkeypatch):
    monkeypatch.setattr(database, "RETRY_SECONDS", 1)
    with last_tie_locked(db):
        told = stc(*LABEL, code=3).err
    assert "holds a lock" in told
    assert "Gave up waiting for a lock" in told


@pytest.mark.parametrize("marker", [b"AS far", WRITE_LABELS])
def test_after_a_failure_no_thread_uses_the_callers_driver(db, monkeypatch, marker):
    """The caller closes it next, and that is not thread-safe."""
    db.create([(0, 1), (1, 2)])
    monkeypatch.setattr(database, "QUIET_SECONDS", 1)
    with (
        Relay(db.port, marker, Relay.go_silent) as relay,
        GraphDatabase.driver(relay.uri, auth=(db.address.user, db.address.password)) as driver,
    ):
        with pytest.raises(stc_neo4j.DatabaseError, match="stopped answering"):
            stc_neo4j.label(driver, whole_graph=True)
        assert not connections_in_use(driver)


def test_the_driver_is_closed_only_once_no_thread_can_be_using_it():
    let_go, closed = threading.Event(), threading.Event()
    background.in_background(let_go.wait)
    background.when_idle(closed.set)
    assert not closed.is_set()
    let_go.set()
    assert closed.wait(120)
