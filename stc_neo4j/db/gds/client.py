"""The Graph Data Science client, made to run all of its calls in one transaction of ours.

Each member of a cluster has its own catalog of projections, and left to itself the client sends
some calls to a reader and others to the leader. Its own way of running a query also adds warning
filters and log filters to the caller's process.
"""

import warnings
from typing import Any

import pandas as pd
from neo4j import Driver, Transaction

with warnings.catch_warnings():  # Libraries that it imports add filters too.
    from graphdatascience import GraphDataScience
    from graphdatascience.query_runner.neo4j_query_runner import Neo4jQueryRunner
    from graphdatascience.versions import ServerVersion


def client_in(transaction: Transaction, driver: Driver, database: str | None) -> GraphDataScience:
    """A client that is good for as long as the transaction is open."""
    return GraphDataScience(
        _Runner(transaction, driver, database), arrow=False, show_progress=False
    )


class _Runner(Neo4jQueryRunner):
    def __init__(self, transaction: Transaction, driver: Driver, database: str | None) -> None:
        super().__init__(driver, "bolt", database=database, show_progress=False)
        self._transaction = transaction

    def run_cypher(
        self, query: Any, query_type: Any, params: Any = None, *_: Any, **__: Any
    ) -> pd.DataFrame:
        result = self._transaction.run(query, dict(params or {}))
        # The driver's own to_df needs pandas to have been imported before the driver was.
        return pd.DataFrame(result.values(), columns=list(result.keys()))

    run_retryable_cypher = run_cypher

    def server_version(self) -> ServerVersion:
        """The version of GDS. Unlike the client's own, this lets the driver's errors through."""
        return ServerVersion.from_string(self.call_function("gds.version"))
