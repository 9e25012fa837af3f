"""The two things that we need of a connection and that the driver keeps private.

With a driver that keeps them elsewhere both do nothing, and a silent server takes longer to give
up on. The tests of clusters and locks would fail.
"""

import socket
from contextlib import suppress
from typing import Any

from neo4j import Address, Session, Transaction


def member_of(user: Session | Transaction) -> Address | None:
    """The server that a session or transaction is connected to, or None if there is none yet."""
    return getattr(_connection(user), "unresolved_address", None)


def hang_up(session: Session) -> None:
    """Break a session's connection. A thread that waits on it gets the driver's usual error."""
    with suppress(AttributeError, OSError):
        # Closing would not wake that thread, and a TLS socket's own shutdown is not thread-safe.
        socket.socket.shutdown(_connection(session).socket._socket, socket.SHUT_RDWR)


def _connection(user: Session | Transaction) -> Any:
    return getattr(user, "_connection", None)
