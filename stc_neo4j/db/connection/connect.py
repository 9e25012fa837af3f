"""Makes the command line's driver. The library itself takes the caller's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from neo4j import Driver, GraphDatabase, Neo4jDriver, exceptions

from stc_neo4j.db.connection.addresses import check_address
from stc_neo4j.db.connection.background import when_idle
from stc_neo4j.db.connection.failures import DRIVER_ERRORS, explain, is_one_member_down
from stc_neo4j.errors import DatabaseError, InputError

_CONNECT_SECONDS = 15
"""How long the driver may take to find a server and log in."""
# One address gets a share of that time, so that there is some left to try the next.
_ADDRESSES_TO_TRY = 3


@contextmanager
def connect(
    uri: str, user: str, password: str | None, ask_password: Callable[[str], str]
) -> Iterator[Driver]:
    """Yield a driver that has logged in. A missing password is asked for if the server wants it."""
    check_address(uri)
    driver = _verified(uri, None if password is None else (user, password))
    if driver is None:
        driver = _verified(uri, (user, ask_password(user)))
    assert driver is not None
    try:
        yield driver
    finally:
        # After a failure or Ctrl-C a thread may still be using it, and closing is not thread-safe.
        when_idle(driver.close)


def _verified(uri: str, auth: tuple[str, str] | None) -> Driver | None:
    """A driver that has logged in, or None if that takes a password."""
    try:
        driver = GraphDatabase.driver(
            uri,
            auth=auth,
            connection_timeout=_CONNECT_SECONDS / _ADDRESSES_TO_TRY,
            connection_acquisition_timeout=_CONNECT_SECONDS,
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError):
        raise InputError(
            f"{uri!r} is no Neo4j address. Give one like neo4j://localhost:7687 or neo4j+s://HOST."
        ) from None
    try:
        _log_in(driver)
    except (*DRIVER_ERRORS, OSError, ValueError) as error:
        driver.close()
        if auth is None and isinstance(error, exceptions.AuthError):
            return None
        if isinstance(error, OSError | ValueError):
            error = exceptions.ServiceUnavailable(str(error))
        raise DatabaseError(f"{uri}: {explain(error, None)}") from None
    return driver


def _log_in(driver: Driver) -> None:
    # Every server has the system database, whatever its home database is called. Write mode,
    # which takes no privilege, leads to one member, where read mode may try several that are down.
    try:
        with driver.session(database="system", default_access_mode="WRITE") as session:
            session.begin_transaction().rollback()
    except exceptions.DriverError as error:
        # A cluster that gave its routing table has accepted the login, and has other members.
        if not (isinstance(driver, Neo4jDriver) and is_one_member_down(error)):
            raise
