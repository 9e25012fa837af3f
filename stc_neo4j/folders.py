"""Where the package keeps files for a user."""

import os
from pathlib import Path

from platformdirs import PlatformDirs

_USERS = PlatformDirs("stc-neo4j", appauthor=False)


def data_folder() -> Path:
    return Path(os.environ.get("STC_HOME") or _USERS.user_data_dir).expanduser()


def cache_folder() -> Path:
    """For what can be made again: Neo4j's jars and the compiled kernels."""
    return Path(os.environ.get("STC_CACHE") or _USERS.user_cache_dir).expanduser()
