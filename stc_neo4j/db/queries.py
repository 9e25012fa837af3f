"""Runs the queries in cypher/ and users' own, none of which may write."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from neo4j import Transaction
from neo4j.exceptions import Neo4jError

from stc_neo4j.db import failures
from stc_neo4j.db.cypher import FOLDER, internal, render, text_of
from stc_neo4j.db.database import Database
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError

Answer = tuple[list[str], list[list[Any]]]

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
    return run_read_only(database, render(query.text, selection), parameters)


def run_read_only(database: Database, text: str, parameters: Mapping[str, Any]) -> Answer:
    def read(transaction: Transaction) -> Answer:
        # A read transaction refuses to change the graph, but not to administer the server.
        unprofiled = re.sub(r"(?i)\A\s*profile\b", "", text)
        plan = transaction.run(cast(Any, f"EXPLAIN\n{unprofiled}"), dict(parameters)).consume()
        if plan.query_type != "r":
            raise InputError("`stc query` only reads, and this query could write.")
        result = transaction.run(cast(Any, text), dict(parameters))
        return list(result.keys()), [list(record.data().values()) for record in result]

    def read_or_blame(transaction: Transaction) -> Answer:
        try:
            return read(transaction)
        except Neo4jError as error:
            if re.match(r"Neo.ClientError.(Statement|Procedure)", failures.code_of(error)):
                raise InputError(f"Neo4j rejects the query: {error.message}") from error
            raise

    return database.reading(read_or_blame)
