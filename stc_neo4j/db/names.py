"""Checks the names that a user gave against those in the database."""

from collections.abc import Iterable
from typing import NamedTuple

from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError

_MOST_LISTED = 30
OUR_LABELS = {"StcRun", "StcLoad"}


class Names(NamedTuple):
    labels: set[str]
    types: set[str]


def read_names(database: Database) -> Names:
    labels, types = database.read(internal("names"))
    return Names(set(labels) - OUR_LABELS, set(types))


def check_names(names: Names, selection: Selection) -> None:
    """The default memberships may be absent: that is for whoever needs communities to say."""
    if not names.labels and not names.types:
        raise InputError("The database is empty. Fill it with `stc load`, or check --database.")
    default = Selection()
    for flag, wanted, known in (
        ("--node-label", set(selection.node_labels), names.labels),
        ("--rel-type", set(selection.rel_types), names.types),
        (
            "--community-label",
            {selection.community_label} - {default.community_label},
            names.labels,
        ),
        ("--member-rel", {selection.member_rel} - {default.member_rel}, names.types),
    ):
        if unknown := wanted - known:
            kind = "node label" if known is names.labels else "relationship type"
            raise InputError(
                f"The database has no {kind} {min(unknown)!r}. It has: {listed(known)}. "
                f"Choose with {flag}; `stc schema` suggests a command."
            )


def no_such_property(
    database: Database, selection: Selection, name: str, *, of_ties: bool
) -> InputError:
    known = database.read(internal("property-keys", selection))[of_ties]
    owner = "relationship" if of_ties else "node"
    return InputError(f"No selected {owner} has the property {name!r}. They have: {listed(known)}.")


def listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = f" and {len(ordered) - _MOST_LISTED} more" if len(ordered) > _MOST_LISTED else ""
    return ", ".join(ordered[:_MOST_LISTED]) + more or "none"
