import os

import pytest


@pytest.fixture(autouse=True)
def no_real_database(monkeypatch, tmp_path):
    """No test may find the developer's own server."""
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("STC_HOME", str(tmp_path / "no server"))
