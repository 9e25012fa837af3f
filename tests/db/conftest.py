"""Real servers, started once, and an empty database for each test."""

import pytest

from tests.db.live import Live
from tests.servers import running_server

_SERVERS = {
    "5.26": {},
    "2026.04": {"release": "2026.04"},
    # A transaction there holds a few thousand relationships, so small graphs take many batches.
    "small": {"heap": "256m", "settings": {"db.memory.transaction.max": "2m"}},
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
