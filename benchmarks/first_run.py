"""The first `stc label` on a machine against later ones: `python -m benchmarks.first_run`.

A first run has an empty kernel cache. A later run has a full one, as after any large network.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx

from benchmarks.sets import Row, print_table
from benchmarks.timing import in_turn
from stc_neo4j.local import LocalServer

_TIES_A_NEWCOMER = 3
_COMPILE = "from stc_neo4j.methods.warm_up import compile_kernels; compile_kernels()"


def first_runs(ties: int, repeats: int, scratch: Path) -> Iterator[Row]:
    """A row for labeling from files, and one for labeling through Neo4j."""
    ties_file, members_file = _write_network(ties, scratch)
    environment = {name: os.environ[name] for name in os.environ if not name.startswith("NEO4J_")}
    environment["STC_HOME"] = str(scratch / "home")

    def python(kernels: Path | None, *arguments: object) -> None:
        # This variable moves the kernels and, unlike STC_CACHE, leaves the jars where they are.
        cache = {"NUMBA_CACHE_DIR": str(kernels or tempfile.mkdtemp(dir=scratch))}
        command = [sys.executable, *map(str, arguments)]
        subprocess.run(command, env=environment | cache, check=True, capture_output=True)

    first = partial(python, None, "-m", "stc_neo4j")
    later = partial(python, scratch / "warm", "-m", "stc_neo4j")

    def compare(where: str, *command: object) -> Row:
        later(*command)
        what = f"First `stc label` of {ties:,} ties {where}, over a later one"
        return in_turn(what, partial(first, *command), partial(later, *command), repeats)

    python(scratch / "warm", "-c", _COMPILE)
    yield compare("from files", "label", "--ties", ties_file, "--members", members_file)
    server = LocalServer(scratch / "home")
    try:
        server.start()
        later("load", ties_file, "--members", members_file)
        yield compare("through Neo4j", "label")
    finally:
        server.stop()


def _write_network(ties: int, folder: Path) -> tuple[Path, Path]:
    people = ties // _TIES_A_NEWCOMER + _TIES_A_NEWCOMER
    graph = nx.powerlaw_cluster_graph(people, _TIES_A_NEWCOMER, 0.5, seed=1)
    groups = nx.community.louvain_communities(graph, seed=1)
    members = [(node, f"c{number}") for number, group in enumerate(groups) for node in group]
    paths = folder / "ties.csv", folder / "members.csv"
    tables = [("source", "target"), *graph.edges], [("member", "community"), *members]
    for path, rows in zip(paths, tables, strict=True):
        path.write_text("".join(f"{one},{other}\n" for one, other in rows), encoding="utf-8")
    return paths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ties", type=int, default=600)
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print_table(first_runs(arguments.ties, arguments.repeats, Path(scratch)))


if __name__ == "__main__":
    main()
