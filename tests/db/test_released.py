"""A database exactly as the release 1c0069f left it, with two run records of format 1."""

import json
from pathlib import Path

import pytest

import stc_neo4j
from tests.commands import stc
from tests.db.live import on_both_releases

RELEASED = json.loads(Path(__file__).with_name("released-1c0069f.json").read_text())


@pytest.fixture
def released(db):
    made = {}
    for number, (label,), properties in RELEASED["nodes"]:
        made[number] = db.value(f"CREATE (n:{label}) SET n = $p RETURN id(n)", p=properties)
    for source, kind, target, properties in RELEASED["relationships"]:
        query = (
            f"MATCH (a), (b) WHERE id(a) = $a AND id(b) = $b CREATE (a)-[r:{kind}]->(b) SET r = $p"
        )
        db.run(query, a=made[source], b=made[target], p=properties)
    db.run("MATCH (run:StcRun) SET run.started_at = datetime(run.started_at)")


@on_both_releases
def test_its_runs_are_read_continued_and_cleared(released, db):
    for name, summary in RELEASED["checks"].items():
        assert stc("check", "--write-property", name, "--json").json == summary
    assert stc("check", "--json").json["method"] == "refine"
    first = stc_neo4j.check(db.driver, write_property="strength")
    assert first.to_pandas().confidence.notna().all()
    assert stc_neo4j.explain(first, 3, 4)["reason"] == "pin"
    assert stc("query", "count-violations", "--json").json == [
        {"violations": RELEASED["checks"]["tie"]["violations"]}
    ]

    kept = stc("label", "--keep", "--write-property", "strength", "--json").json
    assert kept["flipped"] == 0
    assert db.run("MATCH (run:StcRun) RETURN run.format_version") == [(1,), (1,)]
    stc("clear")
    stc("clear")
    assert db.value("MATCH (n) UNWIND keys(n) AS key RETURN collect(DISTINCT key)") == ["id"]
    left = db.value("MATCH ()-[r]->() UNWIND keys(r) AS key RETURN collect(DISTINCT key)")
    assert sorted(left) == ["calls", "pin"]
