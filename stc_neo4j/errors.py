"""The errors that this package raises on purpose. Each message names the cause and the fix."""


class StcError(Exception):
    """The root of all of them."""


class InputError(StcError):
    """The options, a file or the graph cannot be used as given. Nothing was changed."""


class DatabaseError(StcError):
    """Neo4j could not be started, reached or used."""
