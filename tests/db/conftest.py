"""Real servers, started once, and an empty database for each test."""

import pytest

from stc_neo4j.db.connection import connect
from tests.db.cluster import Cluster
from tests.db.live import Live
from tests.servers import running_server

_SERVERS = {
    "5.26": {},
    "2026.04": {"release": "2026.04"},
    # A transaction there holds a few thousand relationships, so small graphs take many batches.
    "small": {"heap": "256m", "settings": {"db.memory.transaction.max": "2m"}},
    # With a much shorter limit, Neo4j stops its own transactions and cannot start.
    "hasty": {
        "settings": {
            "db.transaction.timeout": "3s",
            "db.transaction.monitor.check.interval": "10ms",
            "db.lock.acquisition.timeout": "500ms",
        }
    },
}


@pytest.fixture(scope="package")
def servers(request, tmp_path_factory):
    started = {}

    def server(name):
        if name not in started:
            running = running_server(tmp_path_factory.mktemp("neo4j"), **_SERVERS[name])
            started[name] = running.__enter__()
            request.addfinalizer(lambda: running.__exit__(None, None, None))
        return started[name]

    return server


@pytest.fixture
def db(request, servers, monkeypatch):
    """The 5.26 server, unless the test asks for others with `on`. Commands connect to it."""
    live = Live(servers(getattr(request, "param", "5.26")))
    live.wipe()
    monkeypatch.setenv("NEO4J_URI", live.address.uri)
    monkeypatch.setenv("NEO4J_USERNAME", live.address.user)
    monkeypatch.setenv("NEO4J_PASSWORD", live.address.password)
    yield live
    live.driver.close()


@pytest.fixture
def cluster(db, servers, monkeypatch):
    """An imitated cluster with `db` as its store. Commands connect to it, and give up sooner."""
    spare = Live(servers("small"))
    spare.wipe()
    imitation = Cluster(db, spare)
    monkeypatch.setenv("NEO4J_URI", imitation.uri)
    monkeypatch.setattr(connect, "_CONNECT_SECONDS", 1.5)
    yield imitation
    spare.driver.close()
    imitation.close()
