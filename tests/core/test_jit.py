"""The kernel cache, on a copy of the package that is read-only or edited."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import stc_neo4j

SCRIPT = """
import logging, numpy as np
logging.basicConfig(level="INFO")
from stc_neo4j.core.groups import Groups, components
one = np.array([0], np.int32)
pair = Groups(np.array([0, 2], np.int32), np.array([0, 1], np.int32), one, one, one, one + 1)
print(components(pair, np.array([True])))
"""


def run(folder, cache):
    # A file where a folder is wanted makes it unwritable, even for root.
    environment = os.environ | {"STC_CACHE": str(cache), "XDG_CACHE_HOME": str(folder / "blocked")}
    environment.pop("NUMBA_CACHE_DIR", None)
    command = [sys.executable, "-B", "-c", SCRIPT]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.stdout == "[0 0]\n", done.stderr
    return "Compiling" in done.stderr


def test_compiles_once_until_any_source_of_a_kernel_changes(tmp_path):
    package = tmp_path / "stc_neo4j"
    shutil.copytree(Path(stc_neo4j.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "core" / "__pycache__").touch()
    (tmp_path / "blocked").touch()
    assert run(tmp_path, tmp_path / "cache")
    assert not run(tmp_path, tmp_path / "cache")
    with (package / "core" / "graph.py").open("a") as imported:
        imported.write("# Changed.\n")
    assert run(tmp_path, tmp_path / "cache")
    assert run(tmp_path, tmp_path / "blocked")
