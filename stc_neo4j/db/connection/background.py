"""Threads that use the driver, so that the main thread stays free to notice Ctrl-C or silence."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

from neo4j import Session

from stc_neo4j.db.connection.sockets import hang_up

Value = TypeVar("Value")

_ENDING_SECONDS = 2.0
"""How long a thread is given to notice that its connection is gone."""

_running: set[Future[object]] = set()


def in_background(call: Callable[[], Value]) -> Future[Value]:
    """Run `call` in a thread that, unlike an executor's, does not keep the process from ending."""
    future: Future[Value] = Future()
    ended: Future[object] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)
        _running.discard(ended)
        ended.set_result(None)

    _running.add(ended)
    threading.Thread(target=run, daemon=True).start()
    return future


def when_idle(call: Callable[[], object]) -> None:
    """Call now if the background threads end promptly, and otherwise once they have ended."""

    def wait_and_call() -> None:
        while running := _running.copy():
            wait(running)
        call()

    waiting = threading.Thread(target=wait_and_call, daemon=True)
    waiting.start()
    waiting.join(_ENDING_SECONDS)


class Errand(Generic[Value]):
    """A call in the background that can be stopped even while it waits for the server."""

    def __init__(self, call: Callable[["Errand[Value]"], Value]) -> None:
        """Start `call`, which must pass each session that it opens through `using`."""
        self.sessions: list[Session] = []
        self.is_stopped = False
        self.outcome = in_background(lambda: call(self))

    def using(self, session: Session) -> Session:
        self.sessions.append(session)
        return session

    def stop(self) -> bool:
        """Break its connections, so that Neo4j rolls back. Return whether the call has ended."""
        self.is_stopped = True
        if not self.outcome.done():
            for session in self.sessions.copy():
                hang_up(session)
        return bool(wait([self.outcome], _ENDING_SECONDS).done)
