"""Runs the queries in cypher/ and users' own, none of which may write."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from stc_neo4j.db.cypher import FOLDER, internal, render, text_of
from stc_neo4j.db.database import Database
from stc_neo4j.db.read_only import Answer, run_read_only
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError

DEFAULTS = {"limit": 25}
_PEOPLE = ("id", "from", "to")


@dataclass(frozen=True)
class Query:
    name: str
    text: str

    @property
    def purpose(self) -> str:
        return self.text.partition("\n")[0].removeprefix("// ")

    @property
    def parameters(self) -> list[str]:
        return list(dict.fromkeys(re.findall(r"\$(\w+)", render(self.text, None))))

    @property
    def needs_communities(self) -> bool:
        return ":MEMBER_OF" in self.text


def library() -> dict[str, Query]:
    return {path.stem: Query(path.stem, text_of(path)) for path in sorted(FOLDER.glob("*.cypher"))}


def run_from_library(
    database: Database, selection: Selection, query: Query, given: Mapping[str, Any]
) -> Answer:
    parameters = DEFAULTS | dict(given)
    if unknown := given.keys() - query.parameters:
        takes = ", ".join(query.parameters) or "none"
        raise InputError(f"{query.name} has no parameter {min(unknown)!r}. It takes: {takes}.")
    if missing := [name for name in query.parameters if name not in parameters]:
        needs = " ".join(f"--param {name}=VALUE" for name in missing)
        raise InputError(f"{query.name} needs {needs}.")
    for person in (given[name] for name in _PEOPLE if name in given):
        if not database.read(internal("has-person", selection), id=person)[0]:
            raise InputError(f"No node has the id {str(person)!r}. Check it, and --id-property.")
    return run_read_only(database, render(query.text, selection), parameters, patient=True)
