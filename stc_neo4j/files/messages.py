"""Users' text inside messages."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from stc_neo4j.errors import InputError, StcError


def shown(value: object, limit: int = 60) -> str:
    """Quoted, short, and with control characters spelled out so that no terminal obeys them."""
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "...")


def listed(values: Iterable[object], limit: int = 12) -> str:
    """
    >>> listed(range(9), 2)
    "'0', '1', ..."
    """
    first = [shown(value) for value in islice(values, limit + 1)]
    return ", ".join(first if len(first) <= limit else [*first[:limit], "..."]) or "none"


@contextmanager
def parsing(name: str, format_name: str) -> Iterator[None]:
    """Blame the file for what a format's library raises: on damaged input, any kind of error."""
    try:
        yield
    except (StcError, MemoryError):
        raise
    except Exception as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        cause = "".join(letter if letter.isprintable() else " " for letter in cause[:200])
        raise InputError(f"{name} is not valid {format_name}: {cause.rstrip('. ')}.") from error
