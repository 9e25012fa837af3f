"""How messages show users' text, and how they name an option.

Messages are written for the command line, so they name flags and commands. `for_python` respells
one with keywords and functions, and every public function passes its errors and notes through it.
"""

import logging
import re
from collections.abc import Container, Iterable
from itertools import islice

_IRREGULAR_KEYWORDS = {
    "--node-label": "node_labels",
    "--rel-type": "rel_types",
    "--skip-community": "skip_communities",
    "--ego": "egos",
    "--community": "communities",
    "--param": "parameters",
}
_FLAGS_WITHOUT_KEYWORD = {
    "--ties": "a file or a graph as the source",
    "--uri": "the driver's URI",
    "--user": "the driver's user name",
}
_FUNCTIONS = (
    "check|clear|compare|derive|estimate|explain|export|holdout|label|load|plot|query|report|"
    "schema|stats"
)
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""
# A word after a flag is its value only if it is one of these. Any other is part of the sentence.
_CHOICE = (
    "greedy|weighted|refine|exact|sintos|angluin|leiden|louvain|sllpa|pieces|largest|grouped|"
    "explicit|named-lines|member-lines|lines|pairs|lists|partition|id|tab|space|none|text"
)
_FLAG = (
    r"(?<![\w/-])(?P<flag>--[a-z][a-z-]*)"
    rf"(?: (?:(?P<choice>{_CHOICE})\b|(?P<value>{_QUOTED}|[A-Z]+\b|\d+\b)))?"
)
_RESPELLED = re.compile(
    rf"{_QUOTED}|`stc (?P<function>{_FUNCTIONS})\b(?P<arguments>[^`]*)`"
    rf"|--param (?P<parameter>\w+)=(?P<argument>\w+)|`?{_FLAG}`?"
)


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


def counted(count: int, one: str, many: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1, "tie"), counted(1200, "person", "people")
    ('1 tie', '1,200 people')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def flag(keyword: str) -> str:
    """The command line's name for a keyword."""
    irregular = (name for name, word in _IRREGULAR_KEYWORDS.items() if word == keyword)
    return next(irregular, "--" + keyword.replace("_", "-"))


def for_python(message: str, keywords: Container[str] = ()) -> str:
    """Respell a message with keywords and functions. Quoted text is the user's, and is left alone.

    `keywords` are those of the function that was called, where a repeatable flag is a plural.

    >>> for_python("Use --method sintos, or --whole-graph for '--x'.")
    'Use method="sintos", or `whole_graph` for \\'--x\\'.'
    >>> for_python("Try `stc label --dry-run --out FILE`.")
    'Try `label(dry_run=True, out=FILE)`.'
    """

    def respell(found: re.Match[str]) -> str:
        if found["function"]:
            flags = re.finditer(_FLAG, found["arguments"])
            arguments = (_as_keyword(each, (), "{}=True") for each in flags)
            return f"`{found['function']}({', '.join(arguments)})`"
        if found["parameter"]:
            return f'parameters={{"{found["parameter"]}": {found["argument"]}}}'
        return _as_keyword(found, keywords, "`{}`") if found["flag"] else found[0]

    return _RESPELLED.sub(respell, message)


def logger_for(module: str) -> logging.Logger:
    """The logger of one of our modules. A record keeps its first spelling for the command line."""
    logger = logging.getLogger(module)  # noqa: TID251
    logger.addFilter(_respell_record)
    return logger


def _respell_record(record: logging.LogRecord) -> bool:
    message = record.command_line_message = record.getMessage()
    record.msg, record.args = for_python(message), ()
    return True


def _as_keyword(found: re.Match[str], keywords: Container[str], without_value: str) -> str:
    name = found["flag"]
    if name in _FLAGS_WITHOUT_KEYWORD:
        return _FLAGS_WITHOUT_KEYWORD[name]
    keyword = _IRREGULAR_KEYWORDS.get(name) or name.removeprefix("--").replace("-", "_")
    if keyword not in keywords and f"{keyword}s" in keywords:
        keyword += "s"
    if keyword.startswith("no_"):
        return f"{keyword.removeprefix('no_')}=False"
    value = f'"{found["choice"]}"' if found["choice"] else found["value"]
    return f"{keyword}={value}" if value else without_value.format(keyword)
