"""Finding out early that a user may not write.

Community Edition has no roles, so here the imitated cluster gives Enterprise Edition's refusals.
"""

import re

import pytest

from stc_neo4j import DatabaseError
from stc_neo4j.db.connection.database import Database
from stc_neo4j.db.writing import privileges
from stc_neo4j.db.writing.privileges import check_may_write
from tests.commands import stc
from tests.db.bolt import failure
from tests.db.live import on_both_releases

FORBIDDEN = failure("Neo.ClientError.Security.Forbidden", "That is not allowed for user 'ann'.")
NAMES = {"node_labels": ["Person"], "rel_types": ["KNOWS"]}


def refuse(cluster, pattern):
    """Have roles, and forbid the writes that match."""

    def edit(query):
        if "dbms.components" in query:
            return "RETURN 'enterprise' AS edition"
        is_write = re.search(r"\b(CREATE|MERGE|SET|DELETE)\b", query)
        return FORBIDDEN if is_write and re.search(pattern, query) else query

    cluster.edit = edit


@on_both_releases
@pytest.mark.parametrize("creates", [False, True])
@pytest.mark.parametrize("has_roles", [False, True])
def test_the_check_leaves_nothing_behind(db, monkeypatch, creates, has_roles):
    db.create([(0, 1)])
    before, name = db.everything(), f"never stored {creates} {has_roles}"
    if has_roles:
        monkeypatch.setattr(privileges, "_has_roles", lambda _: True)
    check_may_write(
        Database(db.driver, None),
        relationship_properties=[name],
        node_properties=[name],
        creates=creates,
        **NAMES,
    )
    assert db.everything() == before
    assert ((name,) in db.run("CALL db.propertyKeys()")) == has_roles


def test_a_constraint_is_not_taken_for_a_refusal(db, monkeypatch):
    monkeypatch.setattr(privileges, "_has_roles", lambda _: True)
    db.run("CREATE CONSTRAINT one_code FOR (n:Coded) REQUIRE n.code IS UNIQUE")
    try:
        db.run("CREATE (:Coded {code: ''})")
        before = db.everything()
        check_may_write(
            Database(db.driver, None),
            relationship_properties=[],
            node_properties=["code"],
            node_labels=["Coded"],
            creates=True,
        )
        assert db.everything() == before
    finally:
        db.run("DROP CONSTRAINT one_code")


def test_the_check_tries_every_name_that_a_record_has(db):
    db.create([(0, 1)])
    stc("label", "--whole-graph")
    assert set(db.value("MATCH (r:StcRun) RETURN keys(r)")) <= set(
        privileges._RECORD_KEYS["StcRun"]
    )


@pytest.mark.parametrize("forbidden", ["", "`Community`", "`MEMBER_OF`", "DELETE"])
def test_a_refused_load_has_deleted_and_made_nothing(cluster, db, tmp_path, forbidden):
    db.create([(0, 1)])
    before = db.everything()
    (tmp_path / "ties.csv").write_text("source,target\n5,6\n")
    (tmp_path / "members.csv").write_text("member,community\n5,a\n6,a\n")
    refuse(cluster, forbidden)
    load = ("load", tmp_path / "ties.csv", "--members", tmp_path / "members.csv", "--replace")
    assert "publisher" in stc(*load, code=3).err
    assert db.everything() == before


def test_labeling_takes_no_right_to_make_people_or_ties(cluster, db):
    db.create([(0, 1)])
    refuse(cluster, r"CREATE.*(Person|KNOWS)")
    with db.connect("neo4j", cluster.first.address.rpartition(":")[2]) as driver:
        check_may_write(Database(driver, None), relationship_properties=["strength"], **NAMES)
        refuse(cluster, r"SET r\b")
        with pytest.raises(DatabaseError, match="not allowed for user 'ann'"):
            check_may_write(Database(driver, None), relationship_properties=["strength"], **NAMES)


def test_a_reader_can_do_all_but_write(cluster, db, tmp_path):
    db.create([(0, 1), (1, 2)])
    stc("label", "--whole-graph")
    refuse(cluster, "")
    assert "out of date" not in stc("check").err
    stc("query", "degrees")
    stc("export", tmp_path / "labels.csv")
    stc("label", "--detect", "louvain", "--dry-run")
    cluster.second.queries.clear()
    assert "--dry-run --out" in stc("label", "--whole-graph", code=3).err
    assert not cluster.second.has_run("AS far"), "It read the ties before it found out."
    assert "publisher" in stc("clear", code=3).err
