"""Finds out whether a command may write, before it spends time on what to write."""

from collections.abc import Sequence

from neo4j import Transaction
from neo4j.exceptions import ClientError

from stc_neo4j.db import failures
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database, row
from stc_neo4j.db.runs import LOAD, RUN
from stc_neo4j.db.selection import Selection

_CLAIM_KEYS = (
    *("token", "key", "scope", "writes", "write_finished", "started_at"),
    *("format_version", "stc_version", "node_labels", "rel_types"),
)
_RECORD_KEYS = {
    RUN: (*_CLAIM_KEYS, "write_property", "method", "options", "summary"),
    LOAD: (*_CLAIM_KEYS, "input", "replacing"),
}


def check_may_write(
    database: Database,
    *,
    relationship_properties: Sequence[str],
    node_properties: Sequence[str] = (),
    node_labels: Sequence[str] = (),
    rel_types: Sequence[str] = (),
    creates: bool = False,
) -> None:
    """Raise a DatabaseError unless the user may keep a record and set these properties.

    The properties are for nodes with `node_labels` and relationships of `rel_types`. With
    `creates`, the user must also be allowed to make and delete those, as a load does.

    Only Neo4j knows what a user's roles add up to, so a small write of each kind is tried and
    rolled back. A rollback does not take back a new name of a label, type or property. So the
    names are tried only on a server that has roles: elsewhere, who may write may write anything.
    """
    on_nodes = dict.fromkeys(node_properties, "")
    on_ties = dict.fromkeys(relationship_properties, "")
    labels, types = tuple(node_labels), tuple(rel_types)
    has_roles = database.reading(_has_roles)

    def rehearse(transaction: Transaction) -> None:
        def run(name: str, selection: Selection) -> None:
            row(transaction, internal(name, selection), on_nodes=on_nodes, on_ties=on_ties)

        if has_roles:
            record = LOAD if creates else RUN
            keys = dict.fromkeys(_RECORD_KEYS[record], "")
            row(transaction, internal("try-record", record_label=record), properties=keys)
            if creates:
                for label in labels:
                    run("try-create-node", Selection((label,)))
                for rel_type in types:
                    run("try-create-tie", Selection(labels[:1], (rel_type,)))
            else:
                for label in labels if on_nodes else ():
                    run("try-set-node", Selection((label,)))
                for rel_type in types:
                    run("try-set-tie", Selection(rel_types=(rel_type,)))
        else:
            row(transaction, internal("try-write"))
        transaction.rollback()

    database.writing(rehearse)


def _has_roles(transaction: Transaction) -> bool:
    try:
        return "community" not in row(transaction, internal("edition"))
    except ClientError as error:
        if failures.is_refusal(error):
            return True
        raise
