"""Makes the command line's driver. The library itself takes the caller's."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from neo4j import Driver, GraphDatabase, exceptions

from stc_neo4j.db.failures import DRIVER_ERRORS, explain
from stc_neo4j.errors import DatabaseError, InputError

_CONNECT_SECONDS = 15


@contextmanager
def connect(
    uri: str, user: str, password: str | None, ask_password: Callable[[str], str]
) -> Iterator[Driver]:
    """Without a password, it is asked for only if the server wants one."""
    driver = _verified(uri, None if password is None else (user, password))
    if driver is None:
        driver = _verified(uri, (user, ask_password(user)))
    assert driver is not None
    try:
        yield driver
    except Exception:
        driver.close()
        raise
    # Not after Ctrl-C: a thread may still be using it, and the process is about to end.
    driver.close()


def _verified(uri: str, auth: tuple[str, str] | None) -> Driver | None:
    """A driver that has logged in, or None if that takes a password."""
    if re.search(r"(?i)@|pass(word)?=|pwd=", uri):
        raise InputError("Leave the login out of the URI. Use --user and NEO4J_PASSWORD.")
    try:
        driver = GraphDatabase.driver(
            uri,
            auth=auth,
            connection_timeout=_CONNECT_SECONDS,
            connection_acquisition_timeout=_CONNECT_SECONDS,
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError):
        raise InputError(
            f"{uri!r} is no Neo4j address. Give one like neo4j://localhost:7687 or neo4j+s://HOST."
        ) from None
    try:
        # Every server has the system database, whatever its home database is called.
        with driver.session(database="system", default_access_mode="READ") as session:
            session.begin_transaction().rollback()
    except (*DRIVER_ERRORS, OSError, ValueError) as error:
        driver.close()
        if auth is None and isinstance(error, exceptions.AuthError):
            return None
        if isinstance(error, OSError | ValueError):
            error = exceptions.ServiceUnavailable(str(error))
        raise DatabaseError(f"{uri}: {explain(error, None)}") from None
    return driver
