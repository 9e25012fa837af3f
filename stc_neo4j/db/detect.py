"""Community detection by Graph Data Science."""

import uuid
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from neo4j import Transaction
from neo4j.exceptions import ClientError

from stc_neo4j import progress
from stc_neo4j.choices import Detector
from stc_neo4j.core.arrays import Column
from stc_neo4j.core.graph import inverse
from stc_neo4j.core.network import Network
from stc_neo4j.db import failures
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database, row
from stc_neo4j.errors import DatabaseError, InputError
from stc_neo4j.wording import logger_for

log = logger_for(__name__)

_NEEDED = {"gds.version", "gds.graph.project", "gds.graph.drop", "gds.leiden.stream"}
_SLLPA_ITERATIONS = 30
# The two lists of ends as Cypher parameters, and the projection made from them.
_PROJECTION_BYTES_A_TIE = 120


def has_gds(database: Database) -> bool:
    """Whether the server has the Graph Data Science plugin, and this user may run it."""
    return database.reading(_may_run_gds)


def _may_run_gds(transaction: Transaction) -> bool:
    try:
        procedures, functions = (
            row(transaction, internal(f"gds-{kind}"))[0] for kind in ("procedures", "functions")
        )
        if not _NEEDED.issubset(procedures + functions):
            return False
        # Aura Graph Analytics has the same procedures, but runs them elsewhere and has no version.
        row(transaction, internal("gds-version"))
    except ClientError as error:
        if failures.is_refusal(error) or failures.blames_query(error):
            return False
        raise
    return True


def detect_communities(
    database: Database, network: Network, detector: Detector, seed: int
) -> Column:
    """For each node of `network.raw`, the list of its communities, or None."""
    # Each result depends on the order of the work, which only one thread keeps.
    settings: dict[str, Any] = {"concurrency": 1}
    if detector == "leiden":
        settings["random_seed"] = seed % 2**63
    if detector == "sllpa":
        settings["max_iterations"] = _SLLPA_ITERATIONS
    try:
        with warnings.catch_warnings(), progress.task(f"Detecting communities with {detector}"):
            warnings.simplefilter("ignore")  # The client passes on Neo4j's notifications.
            found = _stream(database, network, detector, settings)
    except failures.DRIVER_ERRORS as error:
        raise failures.explain(error, database.name) from error

    column = np.full(network.node_count, None, object)
    raw_node = inverse(network.number)
    overlapping = detector == "sllpa"
    values = found["values" if overlapping else "communityId"].tolist()
    for node, value in zip(found["nodeId"].tolist(), values, strict=True):
        column[raw_node[node]] = (sorted(value["communityIds"]) if overlapping else [value]) or None
    return column


def _client(database: Database) -> Any:
    from graphdatascience import GraphDataScience
    from graphdatascience.error.gds_not_installed import GdsNotFound
    from graphdatascience.error.unable_to_connect import UnableToConnectError

    try:
        return GraphDataScience(
            database.driver, database=database.name, arrow=False, show_progress=False
        )
    except GdsNotFound:
        raise InputError(
            "--detect needs the Graph Data Science plugin, and this server has none. Install it "
            "(in Docker: NEO4J_PLUGINS='[\"graph-data-science\"]'), or take the communities from "
            "--member-rel, --community-property or --whole-graph."
        ) from None
    except UnableToConnectError as error:
        raise DatabaseError(f"Graph Data Science does not answer: {error}") from error


def _stream(
    database: Database, network: Network, detector: Detector, settings: dict[str, Any]
) -> Any:
    gds = database.watched(lambda: _client(database))
    algorithm, name = getattr(gds, detector), f"stc-{uuid.uuid4().hex}"
    size = {
        "nodeCount": network.node_count,
        "relationshipCount": 2 * network.tie_count,
        "nodeProjection": "*",
        "relationshipProjection": {"TIE": {"type": "*", "orientation": "UNDIRECTED"}},
    }
    _check_memory(database.watched(lambda: algorithm.estimate(size, **settings)), network, detector)
    ends = {"lows": network.graph.low.tolist(), "highs": network.graph.high.tolist()}
    try:
        graph, _ = database.watched(
            lambda: gds.graph.project.cypher(internal("project"), name=name, **ends)
        )
        return database.watched(lambda: algorithm.stream(graph, log_progress=False, **settings))
    finally:
        # If the server is gone, so is the projection.
        with suppress(DatabaseError, *failures.DRIVER_ERRORS):
            database.watched(lambda: gds.graph.drop(name, fail_if_missing=False))


def _check_memory(estimate: Any, network: Network, detector: Detector) -> None:
    needed = estimate.bytes_min + _PROJECTION_BYTES_A_TIE * network.tie_count
    # GDS gives the share of the heap as a fraction, rounded up to a tenth.
    share = estimate.heap_percentage_min
    log.info("GDS needs about %s MB of Neo4j's heap for %s.", f"{needed // 10**6 + 1:,}", detector)
    if share > 1:
        raise DatabaseError(
            f"{detector} needs {estimate.required_memory}, more than Neo4j's heap. Give it a "
            "larger one (STC_HEAP for the local server), or choose other communities."
        )
