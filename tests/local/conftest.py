import tarfile
from pathlib import Path

import pytest

from tests.servers import running_server


@pytest.fixture(scope="module")
def released_server(tmp_path_factory):
    """A running server on the home that `stc demo` of release 0.1.0 (commit 1c0069f) left.

    The archive lacks only the logs and the plugins. Its password was set to "notasecret".
    """
    home = tmp_path_factory.mktemp("released")
    with tarfile.open(Path(__file__).with_name("home-0.1.0.tar.xz")) as archive:
        archive.extractall(home, filter="data")
    with running_server(home, heap="400m") as server:
        yield server
