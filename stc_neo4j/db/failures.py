"""What the driver's errors mean for a user."""

import ssl

from neo4j import exceptions

from stc_neo4j.errors import DatabaseError

DRIVER_ERRORS = (exceptions.Neo4jError, exceptions.DriverError)

_TOO_LARGE = ("OutOfMemoryError", "TransactionMemoryLimit", "TransactionTimedOut")
_READ_ONLY = ("Forbidden", "WriteOnReadOnlyAccessDatabase", "ReadOnly", "AccessMode")


class TooLarge(DatabaseError):
    """The server ran out of memory or time, so the same transaction would fail again."""


class TimedOut(TooLarge):
    """The transaction took longer than its time limit."""


def code_of(error: Exception) -> str:
    return (error.code or "") if isinstance(error, exceptions.Neo4jError) else ""


def is_too_large(error: Exception) -> bool:
    # A commit wraps the memory error in a general one.
    return any(name in code_of(error) for name in _TOO_LARGE) or "MemoryLimitExceeded" in str(error)


def is_refusal(error: Exception) -> bool:
    """Whether the user's roles do not allow what was asked."""
    return code_of(error).endswith("Security.Forbidden")


def blames_query(error: Exception) -> bool:
    """Whether the fault is in the query's text, or in a procedure that it calls."""
    return code_of(error).startswith(("Neo.ClientError.Statement", "Neo.ClientError.Procedure"))


def is_passing(error: Exception) -> bool:
    """Whether trying again may help. Our transactions can all be sent twice."""
    if _is_read_only(error) or not isinstance(error, DRIVER_ERRORS):
        return False
    return (
        error.is_retryable()
        or isinstance(error, exceptions.IncompleteCommit)
        # Something was deleted under a running query, or the server is shutting down.
        or code_of(error).endswith(("EntityNotFound", "Terminated", "LockClientStopped"))
    )


def explain(error: Exception, database: str | None) -> DatabaseError:
    code = code_of(error)
    said = (error.message or code) if isinstance(error, exceptions.Neo4jError) else str(error)
    said = said.strip().partition("\n")[0].rstrip(".:")
    if is_too_large(error):
        return (TimedOut if "TransactionTimedOut" in code else TooLarge)(
            f"Neo4j ran out of memory or time: {said}. Give it a larger heap or "
            "transaction limit (STC_HEAP for the local server), and run the command again."
        )
    if code.endswith("AuthenticationRateLimit"):
        return DatabaseError("Neo4j saw too many wrong passwords. Wait, and check NEO4J_PASSWORD.")
    if isinstance(error, exceptions.AuthError):
        return DatabaseError(
            "Neo4j refused the user name or password. Check --user and NEO4J_PASSWORD."
        )
    if code.endswith("CredentialsExpired"):
        return DatabaseError("Neo4j wants a new password for this user. Change it, then retry.")
    if code.endswith("DatabaseNotFound"):
        which = f"database {database!r}" if database else "home database for this user"
        return DatabaseError(f"Neo4j has no {which}. Name one with --database.")
    if _is_read_only(error):
        return DatabaseError(
            f"Neo4j refused: {said}. Where you may only read, "
            "`stc label --dry-run --out FILE` gives the labels."
        )
    if code.endswith("TransactionHookFailed"):
        return DatabaseError(f"Neo4j refused the write: {said}. A size limit may be reached.")
    if isinstance(error, exceptions.DriverError):
        return DatabaseError(
            f"Neo4j does not answer: {_cause(error) or said}. "
            "Check that it is running and that --uri is right, then run the command again."
        )
    return DatabaseError(f"Neo4j failed: {said} ({code}).")


def _is_read_only(error: Exception) -> bool:
    return code_of(error).endswith(_READ_ONLY) or isinstance(
        error, exceptions.WriteServiceUnavailable
    )


def _cause(error: BaseException) -> str | None:
    """Advice on a failed TLS handshake, which the driver reports as a server out of reach."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return "its certificate is not trusted (neo4j+ssc:// accepts a self-signed one)"
    if isinstance(error, ssl.SSLError):
        return "the TLS handshake failed (neo4j:// connects without TLS)"
    inner = error.exceptions if isinstance(error, BaseExceptionGroup) else [error.__cause__]
    return next(filter(None, (_cause(cause) for cause in inner if cause)), None)
