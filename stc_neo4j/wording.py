"""How messages show users' text, and how they name an option.

Messages are written for the command line, so they name flags and commands. `for_python` respells
one with keywords and functions, and every public function passes its errors and notes through it.
"""

import logging
from collections.abc import Iterable
from itertools import islice


def shown(value: object, limit: int = 60) -> str:
    """A value in quotes, cut short, with control characters spelled out so no terminal obeys."""
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "...")


def listed(values: Iterable[object], limit: int = 12) -> str:
    """The first `limit` values, each as `shown` spells it.

    >>> listed(range(9), 2)
    "'0', '1', ..."
    """
    first = [shown(value) for value in islice(values, limit + 1)]
    return ", ".join(first if len(first) <= limit else [*first[:limit], "..."]) or "none"


def logger_for(module: str) -> logging.Logger:
    """The logger of one of our modules."""
    return logging.getLogger(module)  # noqa: TID251
