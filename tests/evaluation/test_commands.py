import csv

import networkx as nx
import pytest

import stc_neo4j
from tests.commands import stc


@pytest.fixture
def path(tmp_path):
    nx.write_graphml(nx.karate_club_graph(), tmp_path / "karate.graphml")
    return tmp_path / "karate.graphml"


@pytest.fixture
def flags(path):
    return ["--ties", path, "--community-property", "club"]


@pytest.mark.parametrize(
    ("command", "own_flags", "keywords"),
    [
        ("stats", "", {}),
        ("compare", "--truth-property weight --seed 3", {"truth_property": "weight", "seed": 3}),
        ("holdout", "--splits 3 --method sintos", {"splits": 3, "methods": "sintos"}),
    ],
)
def test_every_format_holds_the_frame(path, flags, command, own_flags, keywords):
    frame = getattr(stc_neo4j, command)(path, community_property="club", **keywords)
    rows = frame.to_dict("records")
    arguments = [command, *flags, *own_flags.split()]
    assert stc(*arguments, "--json").json == (rows[0] if command == "stats" else rows)
    printed = list(csv.DictReader(stc(*arguments, "--csv").out.splitlines()))
    assert printed == [{name: str(value) for name, value in row.items()} for row in rows]
    lines = {line.split()[0]: line.split()[1:] for line in stc(*arguments).out.splitlines()}
    for name in frame.columns.drop("method", errors="ignore"):
        assert list(map(float, lines[name])) == pytest.approx(frame[name].tolist(), rel=1e-3)


def test_an_empty_denominator_is_a_blank(flags):
    arguments = ["compare", *flags, "--method", "sintos"]
    assert stc(*arguments, "--json").json[0]["violation_ratio"] is None
    assert next(csv.DictReader(stc(*arguments, "--csv").out.splitlines()))["violation_ratio"] == ""
    assert "violation_ratio" in stc(*arguments).out.splitlines()
    assert stc("stats", *flags[:2], "--json").json["min_size"] is None


def test_bad_usage_is_named(flags):
    assert "not both" in stc("stats", *flags, "--json", "--csv", code=2).err
    assert "Choose from greedy" in stc("holdout", *flags, "--method", "best", code=2).err
