"""What a detection by Graph Data Science leaves behind, on the server and in the process."""

import signal
import subprocess
import sys
import textwrap

import networkx as nx
import pytest

from stc_neo4j.db.connection.database import Database
from stc_neo4j.db.gds.detect import has_gds
from tests.commands import stc
from tests.db.live import on
from tests.db.relay import Relay

DETECT = ("label", "--detect", "louvain", "--dry-run")
STREAM = b"gds.louvain.stream("


def projections(db):
    return db.value("CALL gds.graph.list() YIELD graphName RETURN collect(graphName)")


@on("2026.04")
def test_without_the_plugin(db):
    db.create([(0, 1)])
    assert not has_gds(Database(db.driver, None))
    assert "--detect leiden" in stc(*DETECT, code=2).err


@pytest.mark.parametrize(("sent", "left"), [(signal.SIGINT, 0), (signal.SIGKILL, 1)])
def test_ctrl_c_drops_the_projection_and_the_next_run_drops_a_killed_ones(db, sent, left):
    db.create(nx.karate_club_graph().edges())
    program = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from stc_neo4j.cli import main; main()"
    )

    def send(_):
        assert len(projections(db)) == 1
        process.send_signal(sent)
        process.wait(60)

    with Relay(db.port, STREAM, send) as relay:
        process = subprocess.Popen([sys.executable, "-c", program, *DETECT, "--uri", relay.uri])
        assert process.wait(200) in (130, -9)
    assert len(projections(db)) == left
    stc(*DETECT)
    assert projections(db) == []


def test_the_projections_of_a_user_and_of_a_running_detection_stay(db):
    db.create(nx.karate_club_graph().edges())
    db.run("CALL gds.graph.project('stc-mine', '*', '*')")
    command = [sys.executable, "-m", "stc_neo4j", *DETECT]
    with Relay(db.port, STREAM, lambda _: subprocess.run(command, check=True)) as relay:
        stc(*DETECT, "--uri", relay.uri)
    assert projections(db) == ["stc-mine"]
    db.run("CALL gds.graph.drop('stc-mine')")


def test_the_callers_filters_stay_as_they_were(db):
    db.create(nx.karate_club_graph().edges())
    program = """
        import logging, os, warnings
        import neo4j, stc_neo4j
        auth = ("neo4j", os.environ["NEO4J_PASSWORD"])
        with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth) as driver:
            stc_neo4j.label(driver, whole_graph=True, dry_run=True)
            warnings.simplefilter("error")
            before = list(warnings.filters)
            stc_neo4j.label(driver, detect="louvain", dry_run=True)
        assert warnings.filters == before
        assert logging.getLogger("neo4j.notifications").filters == []
    """
    subprocess.run([sys.executable, "-c", textwrap.dedent(program)], check=True)
