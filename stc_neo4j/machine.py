"""What this machine offers the package: folders for its files, and memory."""

import os
from pathlib import Path

import psutil
from platformdirs import PlatformDirs

_USERS = PlatformDirs("stc-neo4j", appauthor=False)
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def data_folder() -> Path:
    """The folder for what must be kept: the local server's database."""
    return Path(os.environ.get("STC_HOME") or _USERS.user_data_dir).expanduser()


def cache_folder() -> Path:
    """The folder for what can be made again: Neo4j's jars and the compiled kernels."""
    return Path(os.environ.get("STC_CACHE") or _USERS.user_cache_dir).expanduser()


def machine_memory(container_limit: Path = _CONTAINER_LIMIT) -> int:
    """The bytes of memory that the machine has, or that its container may use if that is less."""
    total: int = psutil.virtual_memory().total
    try:
        return min(total, int(container_limit.read_text(encoding="ascii")))
    except (OSError, ValueError):  # No container, or one without a limit.
        return total


def available_memory(container_limit: Path = _CONTAINER_LIMIT) -> int:
    """The bytes of memory that this process can still take."""
    left = machine_memory(container_limit) - int(psutil.Process().memory_info().rss)
    return min(int(psutil.virtual_memory().available), left)
