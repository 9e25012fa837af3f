"""Times the library's queries as whole `stc` processes: `python -m benchmarks.queries [SET]`.

SET is the folder of one set. Without it, a seeded network of a million ties is generated.
"""

import argparse
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import networks
from benchmarks.in_neo4j import Server, empty_server
from benchmarks.sets import Row, print_table
from benchmarks.timing import in_turn

_OF_THE_WHOLE_GRAPH = ("introductions", "local-bridges")
_OF_ONE_PERSON = ("introductions-for", "closest-ties")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", metavar="SET")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--method", default="greedy")
    arguments = parser.parse_args()
    with empty_server() as server, tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or networks.save(networks.social(1_000_000), Path(scratch, "set"))
        server.load(folder)
        server.stc("label", "--method", arguments.method, "--score")
        print_table(against_check_and_neighbours(server, arguments.repeats))


def against_check_and_neighbours(server: Server, repeats: int) -> Iterator[Row]:
    """Queries of the whole graph against `check`, and of one person against `strong-neighbours`.

    That person is the one with the most strong ties, for whom there is most to do.
    """
    (busiest,) = server.driver.execute_query(
        "MATCH (p:Person) RETURN p.id ORDER BY COUNT { (p)-[{strength: 'strong'}]-() } DESC LIMIT 1"
    ).records
    person = ("--param", f"id={busiest[0]}")
    cases = [(("query", name), ("check",)) for name in _OF_THE_WHOLE_GRAPH]
    cases += [
        (("query", name, *person), ("query", "strong-neighbours", *person))
        for name in _OF_ONE_PERSON
    ]
    for ours, yardstick in cases:
        one, other = partial(server.stc, *ours), partial(server.stc, *yardstick)
        one(), other()  # The first run plans the query and warms the server, and does not count.
        what = f"`stc {' '.join(ours[:2])}` / `stc {' '.join(yardstick[:2])}`"
        yield in_turn(what, one, other, repeats)


if __name__ == "__main__":
    main()
