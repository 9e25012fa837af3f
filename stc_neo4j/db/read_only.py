"""Runs Cypher that a user chose, after making sure that it only reads."""

import re
from collections.abc import Mapping
from typing import Any, cast

from neo4j import Transaction
from neo4j.exceptions import Neo4jError

from stc_neo4j.db import failures
from stc_neo4j.db.database import Database
from stc_neo4j.errors import InputError

Answer = tuple[list[str], list[list[Any]]]


def run_read_only(
    database: Database, text: str, parameters: Mapping[str, Any], *, patient: bool = False
) -> Answer:
    """The columns and rows of a query. Only a `patient` one outlasts the server's time limit."""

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

    return database.reading(read_or_blame, patient=patient)
