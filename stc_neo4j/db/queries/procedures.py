"""Which procedures a query calls, and which of those do more than read.

This guards against accidents. What a user cannot do at all is decided by their roles in Neo4j.
"""

import re
from fnmatch import fnmatchcase

_TOKEN = re.compile(
    r"""(?P<ignored> //[^\r\n]* | /\*.*?\*/ | \s+ )
      | `(?P<quoted> (?:[^`]|``)* )`
      | '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*" | \w+ | .""",
    re.VERBOSE | re.DOTALL,
)

# Neo4j gives all that concerns the server one mode, DBMS, whether it reports or kills.
_REPORT_ON_SERVER = (
    *("dbms.components", "dbms.info", "dbms.list*", "dbms.show*", "dbms.queryJmx"),
    *("dbms.routing.getRoutingTable", "dbms.cluster.routing.getRoutingTable"),
    *("dbms.cluster.overview", "dbms.cluster.role", "dbms.cluster.protocols"),
    *("dbms.upgradeStatus", "dbms.scheduler.*", "dbms.licenseAgreementDetails", "tx.getMetaData"),
    *("apoc.config.list", "apoc.config.map"),
)
# These declare that they only read, because they leave the graph alone. They change the server's
# state, its files or another database. What GDS does in its own memory is not among them.
_ACT_BESIDE_THE_GRAPH = (
    *("dbms.*", "tx.*", "db.checkpoint", "db.clearQueryCaches", "db.prepareForReplanning"),
    *("db.resample*", "db.stats.clear", "db.stats.collect", "db.stats.stop"),
    *("gds.*graph.export", "gds.*graph.export.csv", "gds.*backup", "gds.*restore"),
    *("gds.*model.store", "gds.*model.delete", "gds.*model.publish", "gds.*config.*.set"),
    *("apoc.periodic.*", "apoc.trigger.*", "apoc.systemdb.*", "apoc.bolt.*", "apoc.export.*"),
    *("apoc.load.jdbcUpdate", "apoc.log.*"),
)
_LISTS = ("apoc.*.list", "apoc.*.show", "apoc.log.stream")


def words_of(text: str) -> list[str]:
    """The tokens of a query, without its comments. A quoted name keeps its first backtick.

    >>> words_of("CALL /* why */ db.`labels`() // 'x'")
    ['CALL', 'db', '.', '`labels', '(', ')']
    """
    # Neo4j expands these escapes before it looks for tokens.
    text = re.sub(
        r"\\\\|\\u+([0-9a-fA-F]{4})", lambda m: chr(int(m[1], 16)) if m[1] else m[0], text
    )
    return [
        found[0] if found["quoted"] is None else found[0][:-1]
        for found in _TOKEN.finditer(text)
        if not found["ignored"]
    ]


def called_in(words: list[str]) -> list[str]:
    """The dotted names that follow CALL. A plan would hide those inside an expression.

    >>> called_in(words_of("CALL { CALL `db`.labels() } RETURN 'CALL a.b()'"))
    ['db.labels']
    """
    names = []
    for at, word in enumerate(words):
        if word.upper() == "CALL" and words[at - 1 : at] != ["."]:
            end = at + 2
            while words[end : end + 1] == ["."]:
                end += 2
            names.append("".join(part.removeprefix("`") for part in words[at + 1 : end]))
    return [name for name in names if "." in name]


def reports_on_server(name: str) -> bool:
    """Whether a procedure is known to do nothing but describe the server."""
    return _is_among(name, _REPORT_ON_SERVER)


def acts_beside_the_graph(name: str) -> bool:
    """Whether a procedure is known to change something, whatever mode it declares."""
    return _is_among(name, _ACT_BESIDE_THE_GRAPH) and not _is_among(
        name, _REPORT_ON_SERVER + _LISTS
    )


def _is_among(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
