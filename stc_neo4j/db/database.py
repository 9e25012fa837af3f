"""Transactions: routed by access mode, chained by bookmarks, and tried again when that may help."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar, cast

import neo4j
from neo4j import Driver, NotificationMinimumSeverity, Transaction

from stc_neo4j.db import failures
from stc_neo4j.errors import DatabaseError
from stc_neo4j.wording import logger_for

Value = TypeVar("Value")
Work = Callable[[Transaction], Value]

log = logger_for(__name__)

METADATA = {"app": "stc-neo4j"}
"""Marks our transactions in SHOW TRANSACTIONS and the query log."""
RETRY_SECONDS = 60.0
"""Long enough for a server to restart, or for a cluster to elect a leader."""
QUIET_SECONDS = 10.0
"""After this long the server is asked whether it is still there, and again after as long."""
_MOST_UNANSWERED = 3
# A client that freezes in a write holds its locks no longer than this.
_WRITE_SECONDS = 120.0


class TryAgain(Exception):
    """Raised by a transaction's work to have it rolled back and run once more."""


class Database:
    """The driver's own retry is not used: it resends a transaction that is too large unchanged."""

    def __init__(self, driver: Driver, name: str | None) -> None:
        self.driver = driver
        self.name = name
        self._has_answered = False

    def read(self, query: str, **parameters: Any) -> list[Any]:
        """The one row of a query."""
        return self.reading(lambda transaction: row(transaction, query, **parameters))

    def reading(self, work: Work[Value], *, patient: bool = True) -> Value:
        """If the server's time limit stops `work` and it is `patient`, it runs again without."""
        try:
            return self._retry(neo4j.READ_ACCESS, None, work)
        except failures.TimedOut:
            if not patient:
                raise
        return self._retry(neo4j.READ_ACCESS, 0, work)

    def writing(self, work: Work[Value]) -> Value:
        """`work` may run again after its commit went through, if the answer was lost."""
        return self._retry(neo4j.WRITE_ACCESS, _WRITE_SECONDS, work)

    def session(self, mode: str) -> neo4j.Session:
        return self.driver.session(
            database=self.name,
            default_access_mode=mode,
            # Shared with the caller's execute_query, so that each sees the other's writes.
            bookmark_manager=self.driver.execute_query_bookmark_manager,
            # id() is deprecated, but elementId() is five times as slow to read.
            notifications_min_severity=NotificationMinimumSeverity.OFF,
        )

    def _retry(self, mode: str, timeout: float | None, work: Work[Value]) -> Value:
        pause, give_up_at = 0.1, None
        while True:
            try:
                return self.watched(lambda: self._attempt(mode, timeout, work), mode)
            except TryAgain:
                continue
            except failures.DRIVER_ERRORS as error:
                passing = self._has_answered and failures.is_passing(error)
                lost = isinstance(error, neo4j.exceptions.DriverError)
                if passing and lost and give_up_at is None:
                    log.warning("Lost the connection to Neo4j. Trying again.")
                give_up_at = give_up_at or time.monotonic() + RETRY_SECONDS
                if not passing or failures.is_too_large(error) or time.monotonic() > give_up_at:
                    raise failures.explain(error, self.name) from error
            time.sleep(pause)
            pause = min(2 * pause, 2.0)

    def watched(self, call: Callable[[], Value], mode: str = neo4j.READ_ACCESS) -> Value:
        """Use the driver in a thread, so that neither Ctrl-C nor a silent server can trap us.

        Ctrl-C inside the driver would leave a connection halfway through a message. And a slow
        query looks like a silent server, except that only one of them still answers other calls.
        """
        attempt = in_background(call)
        probe: Future[None] | None = None
        unanswered = 0
        while not wait([attempt], QUIET_SECONDS).done:
            unanswered = 0 if probe and probe.done() and _has_answer(probe) else unanswered + 1
            if probe is None or probe.done():
                probe = in_background(lambda: self._attempt(mode, None, lambda transaction: None))
            if unanswered == _MOST_UNANSWERED:
                raise DatabaseError(
                    "Neo4j has stopped answering. Check the server and the network, then run "
                    "the command again."
                )
        return attempt.result()

    def _attempt(self, mode: str, timeout: float | None, work: Work[Value]) -> Value:
        with (
            self.session(mode) as session,
            session.begin_transaction(METADATA, timeout) as transaction,
        ):
            self._has_answered = True
            return work(transaction)


def in_background(call: Callable[[], Value]) -> Future[Value]:
    """Unlike an executor's, this thread does not keep the process from ending."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _has_answer(probe: Future[None]) -> bool:
    return not isinstance(probe.exception(), neo4j.exceptions.DriverError)


def row(transaction: Transaction, query: str, **parameters: Any) -> list[Any]:
    """The one row of a query, or no values if it returns nothing."""
    return [value for record in transaction.run(cast(Any, query), parameters) for value in record]
