"""`stc derive`."""

from pathlib import Path
from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.format_flags import JsonFlag
from stc_neo4j.cli.output import print_json, print_text
from stc_neo4j.summary import Derived
from stc_neo4j.wording import counted


def derive(
    *,
    pattern: Annotated[
        str | None, typer.Argument(help="What would follow MATCH, with two people a and b.")
    ] = None,
    rel_type: Annotated[
        str | None, typer.Option(help="The type of the ties to make.", metavar="<type>")
    ] = None,
    where: Annotated[
        str | None, typer.Option(help="A condition that a match must meet.", metavar="<cypher>")
    ] = None,
    weight: Annotated[
        str | None,
        typer.Option(help="What a match adds to the weight. Default: 1.", metavar="<expression>"),
    ] = None,
    max_matches: Annotated[
        int | None,
        typer.Option(help="The most matches through one node. Default: 2000000.", metavar="<n>"),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Write nothing to the database.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(help="Write the ties to a .csv, .tsv, .parquet or .xlsx.", metavar="<file>"),
    ] = None,
    id_property: Annotated[
        str | None,
        typer.Option(help="What names a person. Default: one that is unique.", metavar="<name>"),
    ] = None,
    remove: Annotated[
        bool, typer.Option("--remove", help="Delete the derived ties, and the runs on them.")
    ] = False,
    as_json: JsonFlag = False,
    connection: ConnectionFlags,
) -> None:
    """Make ties between people who are joined through other nodes.

    Each pair gets one relationship, whose weight is the number of matches. Run it again to bring
    the ties up to date.

    Example:
        stc derive '(a:Person)-[:ACTED_IN]->(:Movie)<-[:ACTED_IN]-(b:Person)' --rel-type ACTED_WITH
        stc derive --remove --rel-type ACTED_WITH
    """
    with connection.open() as (driver, database):
        derived = stc_neo4j.derive(
            driver,
            pattern,
            rel_types=rel_type,
            where=where,
            weight=weight,
            max_matches=max_matches,
            dry_run=dry_run,
            out=out,
            id_property=id_property,
            remove=remove,
            **database,
        )
    if as_json:
        print_json(derived)
    elif remove:
        print_text(
            f"{'Would remove' if dry_run else 'Removed'} {counted(derived['removed'], 'tie')}."
        )
    else:
        print_text(_told(derived, out, dry_run=dry_run))


def _told(derived: Derived, out: Path | None, *, dry_run: bool) -> str:
    found = (
        f"{counted(derived['ties'], 'tie')} among {counted(derived['nodes'], 'person', 'people')}"
    )
    changes = "{added:,} added, {updated:,} updated, {removed:,} removed".format_map(derived)
    lines = [f"{found}. Without --dry-run: {changes}." if dry_run else f"{found}: {changes}."]
    if out:
        lines.append(f"Wrote them to {out}.")
    if derived["command"]:
        lines.append(f"To label them:\n  {derived['command']}")
    return "\n".join(lines)
