"""Results on stdout. Users' text stays text: no markup is read and no control code gets through."""

import csv
import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from stc_neo4j.summary import Summary
from stc_neo4j.summary_text import summary_rows

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def print_text(text: str) -> None:
    print(printable(text))


def print_json(value: Any) -> None:
    print(json.dumps(value, default=str, allow_nan=False))


def print_summary(summary: Summary, as_json: bool) -> None:
    if as_json:
        print_json(summary)
    else:
        print_table(None, summary_rows(summary))


def print_csv(rows: Iterable[Sequence[Any]]) -> None:
    """Print rows as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    from stc_neo4j.files.export.conventions import guarded

    # A file gets every character as it is, but a terminal would obey the control codes.
    spelled = printable if sys.stdout.isatty() else str
    csv.writer(sys.stdout, lineterminator="\n").writerows(
        [spelled(guarded(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows
    )


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[Any]]) -> None:
    """Print rows in columns, with numbers aligned right and None as a blank."""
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
