"""The flags that choose between a table, JSON and CSV, and how a frame is printed in each."""

from dataclasses import dataclass
from typing import Annotated

import typer

from stc_neo4j.cli.output import print_csv, print_json, print_table
from stc_neo4j.errors import InputError
from stc_neo4j.inputs import DataFrame

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


@dataclass(frozen=True)
class FormatFlags:
    as_json: JsonFlag = False
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the result as CSV.")] = False

    def __post_init__(self) -> None:
        if self.as_json and self.as_csv:
            raise InputError("Choose --json or --csv, not both.")

    def print(self, frame: DataFrame) -> None:
        """Print a frame with a row for each method, or one row, which JSON gives as one object."""
        rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
        by_method = "method" in frame
        if self.as_json:
            print_json(rows if by_method else rows[0])
        elif self.as_csv:
            print_csv([list(frame), *(list(row.values()) for row in rows)])
        else:
            # Turned on its side, so that it fits a terminal.
            header = ["", *frame["method"]] if by_method else None
            names = [name for name in frame if name != "method"]
            print_table(header, ([name, *(row[name] for row in rows)] for name in names))
