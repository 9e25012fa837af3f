"""`stc schema`: following its steps must label what the user of each model wants."""

import shlex
from itertools import combinations

import networkx as nx
import pytest

import stc_neo4j
from benchmarks.schema import Profiled, fill
from stc_neo4j.db.cypher import internal, quote
from stc_neo4j.db.reading import names
from stc_neo4j.db.schema import read_schema
from tests.commands import stc
from tests.db import models
from tests.db.live import on_both_releases
from tests.db.models import Model, nonsense


def advice(*flags):
    return stc("schema", *flags, "--json").json


def follow(found):
    """Run the steps, and return the summary of the last."""
    assert found["command"] == found["steps"][-1]
    return [stc(*shlex.split(step)[1:], "--json").json for step in found["steps"]][-1]


def values(found, flag):
    words = shlex.split(found["command"])
    return [words[at + 1] for at, word in enumerate(words) if word == flag]


def verdicts(found, part, key):
    return {row[key]: row["verdict"] for row in found["evidence"][part]}


def labeled_pairs(db):
    query = "MATCH (a)-[r]->(b) WHERE r.strength IS NOT NULL RETURN a[$key], b[$key]"
    return set(map(frozenset, db.run(query, key=nonsense("key"))))


def friends(node=lambda i: {}, tie=dict, count=100):
    model = Model()
    people = model.many("User", count, node)
    model.befriend(people, "KNOWS", tie)
    return model, people


@on_both_releases
def test_schema_suggests_a_command_that_works(db):
    assert stc("schema", "--json").json["command"] is None
    db.run(
        "UNWIND range(0, 19) AS i "
        "CREATE (u:`App user` {login: 'u' + i, city: i % 3, vector: [0.5 * i]}) "
        "WITH collect(u) AS users CREATE (g:Group) WITH users, g UNWIND range(1, 19) AS i "
        "WITH users[i] AS a, users[i - 1] AS b, g CREATE (a)-[:FOLLOWS]->(b), (g)-[:HAS]->(a)"
    )
    found = stc("schema", "--json").json
    assert found["labels"] == {"App user": 20, "Group": 1}
    assert found["types"] == {"FOLLOWS": 19, "HAS": 19}
    assert found["ties"] == [{"node_label": "App user", "rel_type": "FOLLOWS", "relationships": 19}]
    assert found["communities"] == [
        {"options": "--member-rel HAS --community-label Group", "communities": 1},
        {"options": "--community-property city", "communities": 3},
    ]
    assert found["command"] in stc("schema").out
    assert "a guess" in found["notes"][0]
    summary = stc(*shlex.split(found["command"])[1:], "--json").json
    assert (summary["ties"], summary["communities"], summary["missing_ids"]) == (19, 1, 0)


@pytest.mark.parametrize(
    ("make", "communities"),
    [
        (models.questions, None),
        (models.papers, "Institute"),
        (models.papers_that_point_to_authors, "Institute"),
        (models.tweets, None),
        (models.tweets_of_one_account, None),
        (models.org_chart_and_mail, "Department"),
    ],
)
def test_the_steps_label_the_right_pairs_whatever_things_are_called(db, make, communities):
    model, pairs = make()
    model.load(db, nonsense)
    found = advice()
    summary = follow(found)
    assert labeled_pairs(db) == pairs
    assert summary["missing_ids"] == 0
    assert values(found, "--community-label") == ([nonsense(communities)] if communities else [])
    assert values(found, "--detect") == ([] if communities else ["leiden"])
    # Only the follows are stored as ties, and their one number is a year.
    assert values(found, "--weight-property") == ([] if make is models.tweets else ["weight"])
    assert advice()["steps"] == [found["command"]], "what the steps wrote changed the advice"


@pytest.mark.parametrize("make", [models.shop, models.shop_without_orders])
def test_a_shop_has_no_social_ties(db, make):
    make()[0].load(db, nonsense)
    found = advice()
    assert (found["steps"], found["command"]) == ([], None)
    assert [tie["rel_type"] for tie in found["ties"]] == [nonsense("PART_OF")]
    assert "No social ties are evident" in stc("schema").out


def test_the_figures_of_a_small_graph_are_exact(db):
    graph = nx.karate_club_graph()
    clubs = [[n for n in graph if graph.nodes[n]["club"] == c] for c in ("Mr. Hi", "Officer")]
    db.create(graph.edges(), [[n for n in club if n != 11] for club in clubs] + [[11]])
    before = db.everything()
    found = stc_neo4j.schema(db.driver)
    assert db.everything() == before
    (source,) = found["evidence"]["communities"]
    group = {n: 2 if n == 11 else n in clubs[0] for n in graph}
    inside = sum(group[a] == group[b] for a, b in graph.edges()) / 78
    ends = [end for edge in graph.edges() for end in edge]
    chance = [group[a] == group[b] for a in ends for b in ends if a != b]
    assert (source["covered"], source["one_member"]) == (1, 0.333)
    assert source["inside"] == round(inside, 3)
    assert source["times_chance"] == pytest.approx(inside * len(chance) / sum(chance), rel=0.04)
    assert follow(found)["ties"] == 78


def test_communities_are_judged_by_the_ties(db):
    def person(i):
        lone = {"desk": i // 2 if i < 20 else i, "rare": i // 10 if i < 20 else None}
        return lone | {"circle": i // 10, "sign": i % 12, "rank": i / 7}

    friends(person)[0].load(db, nonsense)
    found = advice()
    expected = {"circle": "chosen", "sign": "by chance", "desk": "one member"}
    judged = verdicts(found, "communities", "options")
    assert len(judged) == len(expected) + 1
    for name, verdict in (expected | {"rare": "few people"}).items():
        assert verdict in judged[f"--community-property {nonsense(name)}"]
    assert follow(found)["communities"] == 10


@pytest.mark.parametrize("as_nodes", [False, True])
def test_a_placeholder_is_known_by_its_shape(db, as_nodes):
    def house(i):
        return "brak" if i % 10 < 3 else f"h{i // 10}"

    model, people = friends(lambda i: {} if as_nodes else {"house": house(i)}, count=200)
    if as_nodes:
        houses = {name: model.node("House", text=name) for name in set(map(house, people))}
        for person in people:
            model.join(person, "OF", houses[house(person)])
    model.load(db, nonsense)
    found = advice()
    assert values(found, "--skip-community") == ["brak"]
    assert follow(found)["communities"] == 20


def test_a_name_marks_a_placeholder_only_if_its_members_are_loose(db):
    def region(i):
        return "unknown" if i % 25 == 0 else "NA" if i < 160 else f"r{i // 10}"

    friends(lambda i: {"region": region(i)}, count=200)[0].load(db)
    assert values(advice(), "--skip-community") == ["unknown"]


def test_one_level_of_a_hierarchy_is_chosen(db):
    friends(lambda i: {"levels": [i // 2, i // 10, i // 50]})[0].load(db)
    found = advice()
    assert values(found, "--community-level") == ["2"]
    assert follow(found)["communities"] == 10


def test_times_ids_and_our_own_numbers_are_no_weights(db):
    serial = iter(range(10_000))

    def tie():
        n = next(serial)
        times = {"year": 1990 + n % 30, "ms": 1_600_000_000_000 + n**3, "day": 20200101 + n % 28}
        return times | {"serial": n, "same": 1, "strength_score": 1 / (1 + n)}

    friends(tie=tie)[0].load(db, lambda name: name if "_" in name else nonsense(name))
    found = advice()
    assert values(found, "--weight-property") == []
    assert len(found["evidence"]["weights"]) == 5
    db.run("MATCH ()-[r]->() SET r.x = 1 + 50 / (1 + id(r) % 40), r.a = 1 + id(r) % 5")
    assert values(advice(), "--weight-property") == ["x"]


def test_negative_weights_are_left_out_and_a_users_strength_is_spared(db):
    ratings = iter([-5, 1, 1, 2, 9] * 100)
    model, _ = friends(tie=lambda: {"strength": next(ratings)})
    model.load(db)
    found = advice()
    assert values(found, "--rel-where") == ["r.strength > 0"]
    positive = {frozenset((a, b)) for a, _, b, tie in model.relationships if tie["strength"] > 0}
    assert follow(found)["ties"] == len(positive)
    assert advice()["steps"] == found["steps"]


def test_kinds_of_one_tie_and_of_one_people_go_together(db):
    model = Model()
    people = [model.node("Pupil" if i % 5 else "Teacher", key=i) for i in range(100)]
    model.befriend(people, "KNOWS")
    for start, _, end, _ in model.relationships[::3]:
        model.join(start, "PHONES", end)
    for person in people[1:]:
        model.join(person, "RECRUITED_BY", (person - 1) // 3)
    model.load(db, nonsense)
    found = advice()
    assert values(found, "--rel-type") == [nonsense("KNOWS"), nonsense("PHONES")]
    follow(found)
    assert labeled_pairs(db) == model.pairs("KNOWS")


def test_a_second_label_on_some_people_does_not_narrow_the_network(db):
    model = Model()
    for i in range(100):
        knight = {"name": f"Ser {chr(65 + i % 26)}{chr(97 + i // 26)}"} if i % 3 == 0 else {}
        model.node("User+Knight" if knight else "User", key=i, **knight)
    model.befriend(list(range(100)), "KNOWS")
    model.load(db, nonsense)
    assert values(advice(), "--node-label") == [nonsense("User")]


def test_a_crowd_is_left_out_of_derived_ties(db):
    model, pairs = Model(), set()
    authors = model.many("Author", 1500)
    for team in [[lead, *model.near(authors, lead, 2)] for lead in authors[::2]]:
        paper = model.node("Paper")
        pairs.update(map(frozenset, combinations(team, 2)))
        for author in team:
            model.join(author, "WROTE", paper)
    crowd = model.node("Paper")
    for author in authors:
        model.join(author, "WROTE", crowd)
    model.load(db, nonsense)
    found = advice()
    assert "--where" in found["steps"][0]
    follow(found)
    assert labeled_pairs(db) == pairs


@on_both_releases
def test_tenants_are_labeled_one_at_a_time(db):
    model = Model()
    for tenant, count in (('it\'s "a" $b', 100), ("small", 40)):
        people = model.many("User", count, lambda i, t=tenant: {"tenant": t, "circle": i // 10})
        model.befriend(people, "KNOWS")
    model.load(db, nonsense)
    found = advice()
    summary = follow(found)
    assert (summary["nodes"], summary["communities"]) == (100, 10)
    assert values(found, "--id-property") == [nonsense("key")]
    assert "'small'" in found["notes"][0]

    db.run("MATCH (n) SET n.uuid = id(n) REMOVE n[$circle]", circle=nonsense("circle"))
    found = advice()
    assert (values(found, "--node-where"), values(found, "--detect")) == ([], ["leiden"])


@on_both_releases
def test_a_constraint_decides_the_id_unless_it_cannot_be_seen(db, monkeypatch):
    friends(lambda i: {"passport": f"number {i}"})[0].load(db)
    db.run("CREATE CONSTRAINT passports FOR (n:User) REQUIRE n.passport IS UNIQUE")
    try:
        assert values(advice(), "--id-property") == ["passport"]
        # Community Edition has no roles, so the server is given a query that it has to refuse.
        monkeypatch.setattr(
            names,
            "internal",
            lambda name, *more: "CREATE ()" if name == "unique-keys" else internal(name, *more),
        )
        assert values(advice(), "--id-property") == ["key"]
    finally:
        db.run("DROP CONSTRAINT passports")


@on_both_releases
def test_awkward_names_stay_text_and_the_steps_reach_the_same_server(db, monkeypatch):
    def awkward(name):
        return f"-{name} `'\"$(x) [red]\x1b:KNOWS é"

    model, pairs = models.papers()
    model.load(db, awkward)
    monkeypatch.delenv("NEO4J_URI")
    flags = ("--uri", db.address.uri, "--database", "neo4j")
    text = stc("schema", *flags).out
    assert "\x1b" not in text
    assert "[red]" in text
    found = advice(*flags)
    assert values(found, "--database") == ["neo4j"]
    summary = follow(found)
    assert (summary["ties"], summary["communities"]) == (len(pairs), 10)
    assert db.value(f"MATCH (n:{quote(awkward('Author'))}) RETURN count(n)") == 100


@on_both_releases
def test_samples_come_from_all_over_and_do_not_grow_with_the_graph(db):
    def clear():
        for pattern in ("()-[x]->()", "(x)"):
            db.run(f"MATCH {pattern} CALL (x) {{ DELETE x }} IN TRANSACTIONS OF 20000 ROWS")

    hits = []
    try:
        for relationships in (60_000, 240_000):
            clear()
            fill(db.driver, relationships)
            # A property of only the people who come first must not pass for everybody's.
            db.run("MATCH (p:Person) WITH p LIMIT $n SET p.a = p.id / 20", n=relationships // 50)
            profiled = Profiled(db.driver)
            found = read_schema(profiled)
            assert values(found, "--community-label") == ["Team"]
            assert values(found, "--weight-property") == ["calls"]
            assert (
                "few people" in verdicts(found, "communities", "options")["--community-property a"]
            )
            hits.append(sum(profiled.hits))
    finally:
        clear()
    assert hits[1] < 1.3 * hits[0], hits
