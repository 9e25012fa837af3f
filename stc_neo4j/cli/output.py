"""Results on stdout. Users' text stays text: no markup is read and no control code gets through."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def print_text(text: str) -> None:
    print(printable(text))


def print_json(value: Any) -> None:
    print(json.dumps(value, default=str, allow_nan=False))


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[Any]]) -> None:
    """Numbers are aligned right. None is a blank."""
    rows = list(rows)
    names = header or [""] * (len(rows[0]) if rows else 0)
    table = Table(box=None, show_header=header is not None, pad_edge=False, header_style="bold")
    for at, name in enumerate(names):
        numeric = any(type(row[at]) in (int, float) for row in rows)
        table.add_column(_cell(name), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_cell, row))
    # A pipe has no width, and a folded row would break the program that reads it.
    console = Console(width=None if sys.stdout.isatty() else 1_000_000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().split("\n")), end="")


def _cell(value: Any) -> Text:
    if value is None:
        return Text()
    if isinstance(value, bool):
        return Text("yes" if value else "no")
    if isinstance(value, float):
        return Text(f"{value:.4g}" if abs(value) < 1000 else f"{value:.1f}")
    return Text(printable(str(value)).replace("\n", "\\n").replace("\t", "\\t"))
