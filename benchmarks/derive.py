"""Times `stc derive` against `stc load` of the same ties: `python -m benchmarks.derive`.

Each run gets a new server, which a small run of the same kind has warmed.
"""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.in_neo4j import Finished, Server, empty_server
from benchmarks.sets import Row, print_table
from benchmarks.timing import paired

_TIES_A_PERSON = 3.72  # As in networks.social.
_WARM_UP_TIES = 20_000
_ROWS_A_WRITE = 20_000


@dataclass(frozen=True)
class Shape:
    """People who are joined through events. The first of an event's people has a type apart."""

    people_an_event: int
    types: tuple[str, str]

    @property
    def pattern(self) -> str:
        return "(a:Person)-[:{}]->(:Event)<-[:{}]-(b:Person)".format(*self.types)

    def events(self, ties: int) -> np.ndarray:
        """A row of random people for each event, with enough events for about so many ties."""
        size = self.people_an_event
        count = ties // (size * (size - 1) // 2)
        return np.random.default_rng(1).integers(int(ties / _TIES_A_PERSON), size=(count, size))


SHAPES = {
    "casts of ten": Shape(10, ("ACTED_IN", "ACTED_IN")),
    "one email a tie": Shape(2, ("SENT", "RECEIVED")),
}


def weighted_ties(events: np.ndarray) -> pd.DataFrame:
    """The ties that the events make, with their weights."""
    pairs = np.sort(events[:, list(combinations(range(events.shape[1]), 2))].reshape(-1, 2))
    frame = pd.DataFrame(pairs[pairs[:, 0] != pairs[:, 1]], columns=["source", "target"])
    return frame.value_counts(sort=False).reset_index(name="weight")


def store_events(server: Server, shape: Shape, events: np.ndarray) -> None:
    people, position = np.unique(events, return_inverse=True)
    made = "UNWIND $ids AS id CREATE (p:Person {id: id}) RETURN collect(id(p))"
    nodes = np.concatenate(
        [server.driver.execute_query(made, ids=ids).records[0][0] for ids in _batches(people)]
    )
    for rows in _batches(nodes[position]):
        server.driver.execute_query(
            "UNWIND $rows AS row MATCH (p) WHERE id(p) = row[0] "
            f"CREATE (p)-[:{shape.types[0]}]->(e:Event) WITH e, row UNWIND row[1..] AS other "
            f"MATCH (q) WHERE id(q) = other CREATE (q)-[:{shape.types[1]}]->(e)",
            rows=rows,
        )


def against_load(name: str, ties: int, repeats: int) -> Row:
    shape = SHAPES[name]

    def derive(server: Server, events: np.ndarray) -> Finished:
        store_events(server, shape, events)
        return server.stc("derive", shape.pattern, "--rel-type", "KNOWS")

    def load(server: Server, events: np.ndarray) -> Finished:
        weighted_ties(events).to_csv(file := Path(scratch, "ties.csv"), index=False)
        return server.stc("load", file)

    def warmed(run: Callable[[Server, np.ndarray], Finished]) -> Finished:
        with empty_server() as server:
            run(server, shape.events(_WARM_UP_TIES))
            server.driver.execute_query("MATCH (n) DETACH DELETE n")
            return run(server, shape.events(ties))

    with tempfile.TemporaryDirectory() as scratch:
        runs = [(warmed(derive), warmed(load)) for _ in range(repeats)]
    derived, loaded = runs[0][0].summary["added"], runs[0][1].summary["relationships"]
    if derived != loaded:
        raise SystemExit(f"{derived:,} ties were derived, but {loaded:,} were loaded.")
    seconds = ([run.seconds for run in side] for side in zip(*runs, strict=True))
    return paired(f"`stc derive` of {derived:,} ties, {name} / `stc load`", *seconds)


def _batches(rows: np.ndarray) -> list[list]:
    return [part.tolist() for part in np.array_split(rows, rows.size // _ROWS_A_WRITE + 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ties", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=SHAPES, default=SHAPES)
    arguments = parser.parse_args()
    print_table(against_load(name, arguments.ties, arguments.repeats) for name in arguments.only)


if __name__ == "__main__":
    main()
