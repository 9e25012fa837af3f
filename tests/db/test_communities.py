"""Several kinds of community at once, their names, and detection on a server without GDS."""

import networkx as nx
import pandas as pd

import stc_neo4j
from tests.commands import stc
from tests.db.live import on, on_both_releases
from tests.networks import strong_in

BOTH = ("--member-rel", "WORKS_IN", "--member-rel", "PLAYS_IN")
BOTH += ("--community-label", "Office", "--community-label", "Band")


@on_both_releases
def test_memberships_of_several_kinds_with_their_names(db, tmp_path):
    db.create(nx.path_graph(8).edges())
    db.run(
        "MATCH (p:Person) WITH p ORDER BY p.id WITH collect(p) AS p "
        "CREATE (a:Office {title: 'Sales'}), (b:Office {titel: 'None'}), "
        "(c:Band {id: 7, nom: 'Trio'}), (d:Band {id: 8, nom: 'Trio'}) "
        "FOREACH (x IN p[0..2] | CREATE (x)-[:WORKS_IN]->(a)) "
        "FOREACH (x IN p[2..4] | CREATE (x)-[:WORKS_IN]->(b)) "
        "FOREACH (x IN p[4..6] | CREATE (x)-[:PLAYS_IN]->(c)) "
        "FOREACH (x IN p[6..8] | CREATE (x)-[:PLAYS_IN]->(d))"
    )
    assert stc("label", *BOTH, "--minimal", "--json").json["strong"] == 4
    named = [stc("explain", end, end + 1, "--json").json["communities"] for end in (0, 2, 4)]
    assert named == [["Sales"], ["None"], ["7"]]

    options = "--skip-community", "None", "--community-name-property", "nom"
    stc("label", *BOTH, "--minimal", *options)
    assert frozenset((2, 3)) not in db.strong()
    assert stc("check", *BOTH, "--json").json["communities"] == 3
    stc("export", tmp_path / "labels.xlsx")
    exported = pd.read_excel(tmp_path / "labels.xlsx", "members")
    assert set(exported.community) == {"Sales", "Trio#1", "Trio#2"}
    assert (
        "'Trio#1', 'Trio#2'" in stc("plot", tmp_path / "x.svg", "--community", "Trio", code=2).err
    )
    assert "'nom'" in stc("label", *BOTH, "--community-name-property", "naem", code=2).err
    db.run("MATCH (o:Office {titel: 'None'}) DETACH DELETE o")
    stc("check")


def test_a_level_of_gds_intermediate_communities(db):
    db.create(nx.connected_caveman_graph(4, 5).edges())
    db.run("MATCH (p:Person) SET p.found = [p.id / 5, p.id / 10]")
    assert "--community-level" in stc("label", "--community-property", "found").err
    done = stc("label", "--community-property", "found", "--community-level", 2, "--json")
    assert (done.json["communities"], done.err) == (2, "")
    assert stc("check", "--json").json["communities"] == 2


def test_explain_takes_the_numbered_id_that_export_writes(db):
    db.run(
        "CREATE (:Person {id: 'x'})-[:KNOWS]->(:Person {id: 'y'})-[:KNOWS]->(z:Person {id: 'z'}), "
        "(z)-[:KNOWS]->(:Person {id: 'x'})"
    )
    frame = stc_neo4j.label(db.driver, whole_graph=True).to_pandas()
    assert "'x#1', 'x#2'" in stc("explain", "x", "y", code=2).err
    for source, target, strength in frame.to_numpy():
        assert stc("explain", source, target, "--json").json["strength"] == strength


@on("2026.04")
def test_leiden_runs_in_the_client_where_there_is_no_gds(db):
    graph = nx.powerlaw_cluster_graph(120, 3, 0.5, seed=2)
    db.create(graph.edges(), nodes=[999])
    before = db.everything()
    done = stc("label", "--detect", "leiden", "--seed", 5, "--json")
    assert done.json["detected_by"] == "client"
    assert "no GDS" in done.err
    assert db.strong() == strong_in(stc_neo4j.label(graph, detect="leiden", seed=5))
    assert stc("check", "--json").json["communities"] == done.json["communities"]
    stc("clear")
    assert db.everything() == before


@on_both_releases
def test_an_experiment_detects_with_its_own_seed(db):
    db.create(nx.gnm_random_graph(120, 400, seed=1).edges())
    fresh = {seed: stc_neo4j.stats(db.driver, detect="leiden", seed=seed) for seed in (1, 2)}
    assert not fresh[1].equals(fresh[2])
    expected = stc_neo4j.label(db.driver, detect="leiden", seed=2, dry_run=True).summary
    stc("label", "--detect", "leiden", "--seed", 1)
    assert stc_neo4j.stats(db.driver).equals(fresh[1])
    table = stc_neo4j.compare(db.driver, detect="leiden", seed=2, methods="greedy")
    assert (table.strong[0], table.violations[0]) == (expected["strong"], expected["violations"])
