"""The flags that settle ambiguous files: one for each key of `FileOptions`."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from stc_neo4j.files.file_options import Format, MembersFormat, TiesFormat


def _flag(names: str, help_text: str, metavar: str | None = None) -> Any:
    return typer.Option(
        names, help=help_text, metavar=metavar, show_default=False, rich_help_panel="Files"
    )


def _column(name: str, holds: str) -> Any:
    return _flag(name, f"Name or number of the column with {holds}.", "COLUMN")


@dataclass(frozen=True)
class FileFlags:
    format: Annotated[
        Format | None,
        _flag(
            "--format",
            "Format of the ties file: text, xlsx, parquet, graphml, gexf, gml, pajek, mtx, "
            "dl or json.",
            "FORMAT",
        ),
    ] = None
    ties_format: Annotated[
        TiesFormat | None,
        _flag(
            "--ties-format",
            "Layout of a table of ties: pairs (a tie a row), lists (a person and all their ties "
            "a row) or matrix.",
            "LAYOUT",
        ),
    ] = None
    delimiter: Annotated[
        str | None, _flag("--delimiter", "What parts the fields: a character, tab or space.")
    ] = None
    encoding: Annotated[
        str | None, _flag("--encoding", "Encoding of text that is not Unicode, such as cp1251.")
    ] = None
    header: Annotated[
        bool | None, _flag("--header/--no-header", "Whether the ties file names its columns.")
    ] = None
    sheet: Annotated[
        str | None, _flag("--sheet", "The sheet, archived file or network with the ties.")
    ] = None
    source_column: Annotated[str | None, _column("--source-column", "a tie's one end")] = None
    target_column: Annotated[str | None, _column("--target-column", "its other end")] = None
    skip_zero: Annotated[
        str | None,
        _flag("--skip-zero", "Leave out rows with 0, false or no in this column.", "COLUMN"),
    ] = None
    missing: Annotated[
        list[str] | None,
        _flag(
            "--missing",
            "Leave out rows that have this text, such as NA, as an id; repeatable.",
            "TEXT",
        ),
    ] = None
    list_separator: Annotated[
        str | None,
        _flag("--list-separator", "What parts a list in one cell: a character, space or none."),
    ] = None
    nodes_sheet: Annotated[
        str | None, _flag("--nodes-sheet", "The sheet or archived file with the nodes.")
    ] = None
    node_column: Annotated[str | None, _column("--node-column", "the ids of --nodes")] = None
    members_format: Annotated[
        MembersFormat | None,
        _flag(
            "--members-format",
            "Layout of the members file: pairs, lines (a community a line), named-lines "
            "(its name comes first), member-lines (a member, then their communities) "
            "or partition (Pajek).",
            "LAYOUT",
        ),
    ] = None
    members_sheet: Annotated[
        str | None,
        _flag("--members-sheet", "The sheet, archived file or partition with the members."),
    ] = None
    member_column: Annotated[str | None, _column("--member-column", "members")] = None
    community_column: Annotated[str | None, _column("--community-column", "communities")] = None
