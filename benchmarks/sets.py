"""Folders of networks, and tables of results. A set is a folder with TIES and perhaps MEMBERS."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from stc_neo4j.core.network import Network
from stc_neo4j.sources.opening import open_source
from stc_neo4j.sources.reading import read_network

TIES, MEMBERS = "ties.tsv.gz", "members.tsv.gz"

Row = dict[str, str]


def find_sets(folder: Path, only: Sequence[str] | None = None) -> list[Path]:
    found = {ties.parent.name: ties.parent for ties in sorted(folder.glob(f"*/{TIES}"))}
    if not found:
        raise SystemExit(f"No folder in {folder} has a {TIES}.")
    if unknown := set(only or ()).difference(found):
        raise SystemExit(f"There is no set {min(unknown)!r}. Choose from {', '.join(found)}.")
    return [found[name] for name in only or found]


def read_set(folder: Path, *tie_properties: str) -> Network:
    options = {"members": folder / MEMBERS} if (folder / MEMBERS).exists() else {}
    return read_network(
        open_source(folder / TIES, options, "model"),
        tie_properties=tie_properties,
    )


def print_table(rows: Iterable[Row]) -> None:
    """As Markdown, each row as soon as it is measured."""
    for number, row in enumerate(rows):
        if number == 0:
            print("|", " | ".join(row), "|\n|---" + "|--:" * (len(row) - 1) + "|")
        print("|", " | ".join(row.values()), "|", flush=True)
    print()
