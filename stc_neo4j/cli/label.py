"""`stc label`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.choices import Wedges
from stc_neo4j.cli.format_flags import JsonFlag
from stc_neo4j.cli.groups import given
from stc_neo4j.cli.method_flags import MethodFlags, method_choice, method_option
from stc_neo4j.cli.output import print_summary
from stc_neo4j.cli.source_flags import SourceFlags
from stc_neo4j.cli.terminal import tell


@dataclass(frozen=True, kw_only=True)
class OutputFlags:
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Write nothing to Neo4j.")] = False
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the labels to this file.")
    ] = None
    score: Annotated[
        bool | None,
        typer.Option("--score/--no-score", help="Also write strength_score, from 0 to 1."),
    ] = None
    confidence: Annotated[
        int | None,
        typer.Option(metavar="N", help="Also write the share of N runs in which a tie was strong."),
    ] = None
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace other values in the property, for good.")
    ] = False


def label(
    *,
    outputs: OutputFlags,
    as_json: JsonFlag = False,
    method: Annotated[str | None, method_choice("Default: greedy.")] = None,
    how: MethodFlags,
    keep: Annotated[
        bool,
        method_option(
            "Continue the latest run, and flip few labels. Empty names drop its pins or weights.",
            "--keep",
        ),
    ] = False,
    wedges: Annotated[
        Wedges,
        method_option(
            "grouped reads each person with their ties; explicit has Cypher list the open wedges.",
            metavar="HOW",
        ),
    ] = "grouped",
    source: SourceFlags,
) -> None:
    """Label every tie strong or weak, and write the labels onto the relationships.

    Example:
        stc label --node-label User --rel-type FOLLOWS --community-property team
        stc label --ties calls.csv --method weighted --weight-property minutes --out labels.csv
    """
    with source.open() as (data, options):
        options |= given(outputs, how)
        summary = stc_neo4j.label(data, method=method, keep=keep, wedges=wedges, **options).summary
    print_summary(summary, as_json)
    if source.ties and not outputs.out and not as_json:
        tell("The labels were not saved. --out FILE does that.")
    if summary.get("interrupted"):
        raise typer.Exit(130)
