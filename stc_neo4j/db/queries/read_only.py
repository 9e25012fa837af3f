"""Runs Cypher that a user chose, after making sure that it only reads."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, cast

from neo4j import Transaction
from neo4j.exceptions import Neo4jError

from stc_neo4j.db.connection import failures
from stc_neo4j.db.connection.database import Database, Value, Work
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.queries import procedures
from stc_neo4j.db.queries.plain_values import plain
from stc_neo4j.errors import InputError
from stc_neo4j.wording import shown

Answer = tuple[list[str], list[list[Any]]]

_CHANGING_OPERATOR = re.compile(r"Create|Merge|LockingMerge|Set|Remove|Delete|DetachDelete|Foreach")
# PROFILE cannot stand beside EXPLAIN. Comments and options may come before it.
_PROFILE = re.compile(
    r"(?is)\A((?:\s|//[^\n]*\n|/\*.*?\*/|cypher\b|[\d.]|\w+\s*=\s*\w+)*+)profile\b"
)


def run_read_only(
    database: Database, text: str, parameters: Mapping[str, Any], *, patient: bool = False
) -> Answer:
    """The columns and rows of a query, or an InputError if it is wrong or would do more than read.

    Only a `patient` query outlasts the server's time limit.
    """
    _refuse_unless_reading(database, text, parameters)

    def read(transaction: Transaction) -> Answer:
        result = transaction.run(cast(Any, text), dict(parameters))
        return list(result.keys()), [list(map(plain, record.values())) for record in result]

    return database.reading(_blaming_the_query(read), patient=patient)


def _refuse_unless_reading(database: Database, text: str, parameters: Mapping[str, Any]) -> None:
    """A read transaction refuses to change the graph, but not to administer the server."""
    explained = "EXPLAIN\n" + _PROFILE.sub(r"\1", text)
    summary = database.reading(
        _blaming_the_query(lambda tx: tx.run(cast(Any, explained), dict(parameters)).consume())
    )
    operators = list(_operators(summary.plan or {}))
    words = procedures.words_of(text)
    called = procedures.called_in(words)
    if any(operator.startswith("TerminateTransactions") for operator in operators):
        raise _refusal("TERMINATE TRANSACTIONS stops other people's work")
    for name in filter(procedures.acts_beside_the_graph, called):
        raise _refusal(f"the procedure {shown(name)} can change the server")
    if summary.query_type == "r":
        return
    # Neo4j has one type, "s", for all that changes the schema or concerns the server.
    if summary.query_type == "s" and not any(map(_CHANGING_OPERATOR.match, operators)):
        if _is_show_command(words):
            return
        if any(map(procedures.reports_on_server, called)):
            reading = database.read(internal("reading-procedures"))[0]
            if all(name in reading or procedures.reports_on_server(name) for name in called):
                return
    raise _refusal("this query could write")


def _is_show_command(words: list[str]) -> bool:
    """Whether the first word after the query's options is SHOW.

    >>> _is_show_command(procedures.words_of("CYPHER 5 runtime=slotted show users"))
    True
    """
    options = r"(?i)((cypher|explain|profile|\d+|\.|\w+ = \w+|use \S+) )*"
    return re.match(options + "show ", " ".join(words)) is not None


def _operators(plan: Mapping[str, Any]) -> Iterator[str]:
    yield plan.get("operatorType", "")
    for child in plan.get("children", ()):
        yield from _operators(child)


def _blaming_the_query(work: Work[Value]) -> Work[Value]:
    def work_or_blame(transaction: Transaction) -> Value:
        try:
            return work(transaction)
        except Neo4jError as error:
            if failures.blames_query(error):
                raise InputError(f"Neo4j rejects the query: {error.message}") from error
            raise

    return work_or_blame


def _refusal(reason: str) -> InputError:
    return InputError(f"`stc query` only reads, and {reason}. Run it in Browser or cypher-shell.")
