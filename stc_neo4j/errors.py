"""The errors that this package raises on purpose. Each message names the cause and the fix."""


class StcError(Exception):
    """The base class of every error that this package raises on purpose."""

    command_line_message: str | None = None
    """The message with flags in it, once a public function has respelled it with keywords."""


class InputError(StcError):
    """The options, a file or the graph cannot be used as given. Nothing was changed."""


class DatabaseError(StcError):
    """Neo4j could not be started, reached or used."""
