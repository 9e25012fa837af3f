"""Runs on a part of the graph: `--node-where` and `--rel-where`."""

import networkx as nx
import pytest

import stc_neo4j
from tests.commands import stc
from tests.db.live import on_both_releases
from tests.networks import karate, strong_in

ACME, GLOBEX = ("--node-where", "n.tenant = 'acme'"), ("--node-where", "n.tenant = 'globex'")
POSITIVE = "--rel-where", "r.rating > 0"


@pytest.fixture
def tenants(db):
    """The karate club and a wheel, with the same ids, and one relationship between the two."""
    for tenant, graph in (("acme", karate()[0]), ("globex", nx.wheel_graph(10))):
        db.create(graph.edges())
        db.run("MATCH (p:Person) WHERE p.tenant IS NULL SET p.tenant = $name", name=tenant)
    db.run(
        "MATCH (a {id: 0, tenant: 'acme'}), (b {id: 1, tenant: 'globex'}) CREATE (a)-[:KNOWS]->(b)"
    )
    return db


@pytest.fixture
def ratings(db):
    db.create(karate()[0].edges(), karate()[1])
    db.run("MATCH (a)-[r:KNOWS]->(b) SET r.rating = (a.id + b.id) % 7 - 1")
    return db


def labeled(db, condition="true"):
    return db.value(f"MATCH (a)-[r:KNOWS]->(b) WHERE {condition} RETURN count(r.strength)")


@on_both_releases
def test_two_tenants_live_side_by_side(tenants, db, tmp_path):
    before = db.everything()
    first = stc("label", *ACME, "--whole-graph", "--score", "--json")
    assert (first.json["nodes"], first.json["ties"], first.json["graph_changed"]) == (34, 78, False)
    assert first.err == ""
    assert db.strong() == strong_in(stc_neo4j.label(karate()[0], whole_graph=True))
    assert stc("label", *GLOBEX, "--detect", "leiden", "--json").json["ties"] == 18
    assert labeled(db) == 96

    assert stc("check", "--json").json["ties"] == 18
    assert stc("check", "--node-where", 'n.tenant="acme"', "--json").json["communities"] == 1
    assert stc("estimate", *GLOBEX, "--json").json["ties"] == 18
    assert stc("explain", 0, 31, *ACME, "--json").json["communities"] == ["all"]
    assert stc("export", tmp_path / "acme.csv", *ACME, "--json").json["ties"] == 78
    assert stc("label", "--keep", *ACME, "--json").json["relationships_written"] == 0
    assert stc("label", *ACME, "--whole-graph", "--wedges", "explicit", "--json").json["ties"] == 78

    assert "nothing was removed" in stc("clear", "--node-where", "n.tenant = 'other'").err
    assert stc("clear", *ACME, "--json").json["relationships_cleared"] == 78
    assert stc("check", "--json").json["ties"] == labeled(db) == 18
    stc("clear")
    assert db.everything() == before


@on_both_releases
def test_a_tie_that_leaves_the_filter_loses_its_label(ratings, db):
    db.run("MATCH ()-[r:KNOWS]->() WHERE r.rating < 0 SET r.strength = 'strong'")
    own = labeled(db)
    summary = stc("label", *POSITIVE, "--score", "--json").json
    kept = [(u, v) for u, v in karate()[0].edges() if (u + v) % 7 > 1]
    assert summary["violations"] == stc_neo4j.label(kept, members=karate()[1]).summary["violations"]
    assert labeled(db) == own + len(kept)

    db.run("MATCH ()-[r:KNOWS]->() WHERE r.rating = 1 SET r.rating = 0")
    assert "left the filter" in stc("label", "--keep").err
    assert (
        db.value("MATCH ()-[r {rating: 0}]->() RETURN count(r.strength) + count(r.strength_score)")
        == 0
    )
    stc("check")
    db.run("MATCH ()-[r:KNOWS]->() WHERE r.rating = 2 SET r.rating = 0")
    stc("clear")
    assert labeled(db) == labeled(db, "r.rating < 0") == own > 0
    assert db.value("MATCH ()-[r:KNOWS]->() RETURN count(r.strength_score)") == 0


def test_people_who_move_keep_the_labels_of_their_new_tenant(tenants, db):
    stc("label", *ACME, "--detect", "leiden")
    stc("label", *GLOBEX, "--whole-graph")
    db.run("MATCH (p {tenant: 'acme'}) WHERE p.id IN [32, 33] SET p.tenant = 'globex'")
    stc("label", *GLOBEX, "--whole-graph")
    stc("label", *ACME, "--keep")
    stc("check", *GLOBEX)
    stc("check", *ACME)
    assert labeled(db, "a.tenant <> b.tenant") == 0
    assert db.value("MATCH (p {id: 33}) RETURN size(keys(p))") == 2


def test_another_rel_where_on_the_same_ties_replaces_the_run(ratings, db):
    before = db.everything()
    stc("label", "--confidence", 2)
    for least in (0, 3, 1):
        done = stc("label", "--rel-where", f"r.rating > {least}", "--score")
        assert "replaces" in done.err
        assert "did not write" not in done.err
        assert labeled(db, f"r.rating <= {least}") == 0
        assert db.value("MATCH ()-[r:KNOWS]->() RETURN count(r.strength_score)") == labeled(db)
        assert db.value("MATCH ()-[r:KNOWS]->() RETURN count(r.strength_confidence)") == 0
        assert db.run("MATCH (r:StcRun) RETURN r.format_version") == [(2,)]
        stc("check")
    stc("label")
    assert db.run("MATCH (r:StcRun) RETURN r.format_version") == [(1,)]
    stc("clear")
    assert db.everything() == before


def test_runs_on_other_relationships_stay_and_overlapping_people_are_warned_of(ratings, db):
    stc("label", *POSITIVE)
    assert "replaces" not in stc("label", "--rel-where", "r.rating <= 0").err
    assert labeled(db) == 78
    stc("check", *POSITIVE)
    assert "relabeled ties of the one on" in stc("label", "--node-where", "n.id < 20").err


def test_a_part_of_an_unfiltered_run_can_be_read_but_not_cleared(tenants, db):
    stc("label", "--detect", "leiden")
    assert stc("check", *GLOBEX, "--json").json["communities"] > 0
    assert "only as a whole, so nothing was removed" in stc("clear", *GLOBEX).err
    assert labeled(db) == 97


def test_labels_stay_if_the_ids_in_the_record_are_another_databases(ratings, db):
    stc("label", *POSITIVE)
    before = labeled(db)
    db.run("MATCH (r:StcRun) SET r.database_id = 'the original'")
    db.run("MATCH ()-[r:KNOWS {rating: 1}]->() SET r.rating = 0")
    assert "was copied" in stc("label", *POSITIVE).err
    assert labeled(db) == before


@on_both_releases
def test_a_filter_may_use_any_variable_of_its_own(ratings, db):
    inside = "EXISTS { (n)-[r:MEMBER_OF]->(a {id: 'c0'})<--(b), (i:Community) } // the first club"
    ties = "all(a IN [startNode(r)] WHERE a.id >= 0) AND 'Person' <> ':KNOWS $x'"
    summary = stc("label", "--node-where", inside, "--rel-where", ties, "--json").json
    assert summary["ties"] == karate()[0].subgraph(karate()[1][0]).size()
    assert not summary["graph_changed"]


@on_both_releases
@pytest.mark.parametrize(
    ("flag", "text", "said"),
    [
        ("--node-where", "p.id > 3", "`p` not defined"),
        ("--rel-where", "r.rating > > 0", "  r.rating > > 0\n             ^"),
        ("--node-where", "true) DETACH DELETE n //", "closes nothing"),
        ("--node-where", "EXISTS { CREATE (:X) }", "--node-where"),
        ("--node-where", "n.tenant = 'acme", "never closed"),
        ("--rel-where", "r.rating > $limit", "parameter"),
        ("--rel-where", "1 / r.rating > 0", "fails on the data"),
        ("--node-where", "n.id", "--node-where"),
        ("--node-where", "n.idd = 1", "has no ties"),
        ("--node-where", " ", "empty"),
    ],
)
def test_a_mistake_points_at_the_users_text(db, flag, text, said):
    db.run("CREATE (:Person {id: 1})-[:KNOWS {rating: 0}]->(:Person {id: 2})")
    before = db.everything()
    refused = stc("label", "--whole-graph", flag, text, code=2).err
    assert said in refused
    assert len(refused) < 400
    assert "stc_" not in refused
    assert db.everything() == before


def test_the_users_cypher_runs_only_in_read_transactions(ratings, db, caplog):
    options = {"node_where": "n.id <> 4711", "rel_where": "r.rating <> 4711", "detect": "leiden"}
    with caplog.at_level("DEBUG", "neo4j"):
        stc_neo4j.label(db.driver, score=True, **options)
        stc_neo4j.clear(db.driver)
    begun, modes = {}, set()
    for line in (record.getMessage() for record in caplog.records):
        if "C: BEGIN" in line:
            begun[line.split()[0]] = line
        elif "C: RUN" in line and "4711" in line.partition(" {'")[0]:
            modes.add("'mode': 'r'" in begun[line.split()[0]])
    assert modes == {True}
