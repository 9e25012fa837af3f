"""`stc load`."""

from pathlib import Path
from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.file_flags import FileFlags
from stc_neo4j.cli.format_flags import JsonFlag
from stc_neo4j.cli.groups import given
from stc_neo4j.cli.output import print_json, print_text
from stc_neo4j.cli.source_flags import (
    MembershipFlags,
    SelectionFlags,
    SideFiles,
)


def load(
    ties: Annotated[Path, typer.Argument(help="An edge list, a spreadsheet or a graph file.")],
    files: SideFiles,
    reading: FileFlags,
    connection: ConnectionFlags,
    selection: SelectionFlags,
    memberships: MembershipFlags,
    append: Annotated[bool, typer.Option("--append", help="Add what is not there yet.")] = False,
    replace: Annotated[bool, typer.Option("--replace", help="Delete the selection first.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Put a network from files into Neo4j.

    Example:
        stc load ties.csv --members members.csv
    """
    with connection.open() as (driver, database):
        options = given(files, reading, selection, memberships) | database
        added = stc_neo4j.load(driver, ties, append=append, replace=replace, **options)
    if as_json:
        print_json(added)
    else:
        print_text(
            f"Added {added['nodes']:,} nodes, {added['relationships']:,} relationships, "
            f"{added['communities']:,} communities and {added['memberships']:,} memberships."
        )
