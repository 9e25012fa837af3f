"""The server's memory, port and neo4j.conf."""

import os
import re
import socket
from collections.abc import Mapping
from typing import NamedTuple

from stc_neo4j.errors import InputError

LOOPBACK = "127.0.0.1"
MIB = 1 << 20
GIB = 1 << 30
_SMALLEST_HEAP = 256 * MIB
_SMALLEST_PAGE_CACHE = 8 * MIB


class Memory(NamedTuple):
    """Sizes in bytes."""

    heap: int
    page_cache: int


def choose_memory(heap: str | None, page_cache: str | None, total: int) -> Memory:
    """The given sizes, else the environment's, else shares of the machine's `total`.

    >>> [size // GIB for size in choose_memory("6g", "2048m", total=24 * GIB)]
    [6, 2]
    """
    return Memory(
        _size("STC_HEAP", heap, _SMALLEST_HEAP) or min(max(total // 4, 512 * MIB), 31 * GIB),
        _size("STC_PAGE_CACHE", page_cache, _SMALLEST_PAGE_CACHE) or min(total // 8, 16 * GIB),
    )


def _size(variable: str, given: str | None, smallest: int) -> int | None:
    text = given or os.environ.get(variable, "").strip()
    if not text:
        return None
    if match := re.fullmatch(r"(\d+(?:\.\d+)?) ?([mg])(?:i?b)?", text.lower()):
        size = int(float(match[1]) * {"m": MIB, "g": GIB}[match[2]])
        if size >= smallest:
            return size
    raise InputError(
        f"{variable} must be a size such as 512m or 4g, at least {smallest // MIB}m, not {text!r}."
    )


def free_port(preferred: int | None) -> int:
    """`preferred` if nothing listens on it, else any free port."""
    try:
        # Like Neo4j, this binds over the closed connections that the last run left behind.
        probe = socket.create_server((LOOPBACK, preferred or 0))
    except OSError:
        probe = socket.create_server((LOOPBACK, 0))
    with probe:
        return int(probe.getsockname()[1])


def neo4j_conf(port: int, memory: Memory, extra: Mapping[str, str]) -> str:
    """The text of neo4j.conf. `extra` can tune the server, but not open it to the network."""
    fixed = {
        "server.default_listen_address": LOOPBACK,
        "server.bolt.listen_address": f"{LOOPBACK}:{port}",
        "server.bolt.advertised_address": f"{LOOPBACK}:{port}",
        "server.http.enabled": "false",
        "server.https.enabled": "false",
        "dbms.security.auth_enabled": "true",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
    }
    if refused := sorted(fixed.keys() & extra.keys()):
        raise InputError(f"The local server's setting {refused[0]} cannot be changed.")
    tunable = {
        "dbms.security.allow_csv_import_from_file_urls": "false",
        "server.memory.pagecache.size": str(memory.page_cache),
        # At Neo4j's own limit, 70% of the heap, a large delete hangs the server before it fails.
        "dbms.memory.transaction.total.max": str(memory.heap // 2),
        # By default the transaction log grows to many times the size of the graph.
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "keep_none",
    }
    lines = [f"{key}={value}" for key, value in {**tunable, **extra, **fixed}.items()]
    for line in lines:
        # Neo4j would silently misread anything else.
        if not (line.isascii() and line.isprintable()):
            raise InputError(f"A setting must be one line of ASCII, which {line!r} is not.")
    return "\n".join(["# Written anew at every start: edits are lost.", *lines, ""])
