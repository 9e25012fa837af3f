"""The options of the commands that run several methods, and how their frames are printed."""

import csv
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, cast, get_args

import typer

from stc_neo4j.choices import Method
from stc_neo4j.cli.output import print_json, print_table
from stc_neo4j.cli.source_flags import JsonFlag
from stc_neo4j.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def method_option(default: str) -> Any:
    choices = ", ".join(get_args(Method))
    text = f"One of {choices}; repeatable. Default: {default}."
    return typer.Option("--method", metavar="NAME", help=text)


MethodsFlag = Annotated[list[str] | None, method_option("greedy, angluin and sintos")]
SeedFlag = Annotated[int, typer.Option(help="The seed of every random choice.")]
TimeLimitFlag = Annotated[
    float, typer.Option(metavar="SECONDS", help="How long each run of exact may search.")
]
NameFlag = Annotated[
    str | None, typer.Option(metavar="NAME", help="A node property to show in place of the id.")
]


def chosen_methods(names: list[str] | None) -> "list[Method] | tuple[Method, ...]":
    """The library checks the names."""
    from stc_neo4j.evaluation.runs import PAPERS_METHODS

    return cast("list[Method]", names) or PAPERS_METHODS


@dataclass(frozen=True)
class FormatFlags:
    as_json: JsonFlag = False
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the result as CSV.")] = False

    def __post_init__(self) -> None:
        if self.as_json and self.as_csv:
            raise InputError("Choose --json or --csv, not both.")

    def print(self, frame: "pd.DataFrame") -> None:
        """A frame has a row for each method, or else one row, which JSON gives as one object."""
        rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
        by_method = "method" in frame
        if self.as_json:
            print_json(rows if by_method else rows[0])
        elif self.as_csv:
            _print_csv([list(frame), *(list(row.values()) for row in rows)])
        else:
            # Turned on its side, so that it fits a terminal.
            header = ["", *frame["method"]] if by_method else None
            names = [name for name in frame if name != "method"]
            print_table(header, ([name, *(row[name] for row in rows)] for name in names))


def _print_csv(rows: list[list[Any]]) -> None:
    from stc_neo4j.files.export.conventions import guarded

    csv.writer(sys.stdout, lineterminator="\n").writerows(
        [guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
