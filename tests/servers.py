"""Real Neo4j servers for the tests."""

from contextlib import contextmanager
from pathlib import Path

from stc_neo4j.local import LocalServer, Release
from stc_neo4j.local.release import DEFAULT_RELEASE

RELEASES = {
    "5.26": DEFAULT_RELEASE,
    # Later releases broadcast on the local network unless server.fleet_discovery.enabled=false.
    "2026.04": Release(
        version="2026.04.0",
        jar_list=Path(__file__).parent / "local" / "jars-2026.04.txt",
        main_class="org.neo4j.server.Neo4jCommunity",
        java_versions=(21,),
        settings={
            "dbms.fleet_manager.enabled": "false",
            "db.query.default_language": "CYPHER_25",
            "internal.dbms.bolt.netty_server_shutdown_quiet_period_duration": "0s",
        },
    ),
}


@contextmanager
def running_server(home, release="5.26", heap="1g", settings=None):
    """Yield a started LocalServer, and stop it afterwards. Only 5.26 has Graph Data Science."""
    server = LocalServer(
        home, heap=heap, page_cache="128m", settings=settings, release=RELEASES[release]
    )
    try:
        server.start()
        yield server
    finally:
        server.stop()
