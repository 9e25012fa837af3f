"""`stc label`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import stc_neo4j
from stc_neo4j.choices import Method, Wedges
from stc_neo4j.cli.source_flags import JsonFlag, SourceFlags
from stc_neo4j.cli.summaries import print_summary
from stc_neo4j.cli.terminal import tell


def _method(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Method")


@dataclass(frozen=True)
class MethodFlags:
    method: Annotated[
        Method, _method("greedy is the paper's; refine and exact leave fewer violations.")
    ] = "greedy"
    minimal: Annotated[bool, _method("Weaken every tie that no community needs.", "--minimal")] = (
        False
    )
    seed: Annotated[int, _method("Decides between equal choices.")] = 0
    effort: Annotated[float | None, _method("How much refine searches. Default: 1.")] = None
    time_limit: Annotated[float | None, _method("Seconds for exact. Default: 60.")] = None
    pin_property: Annotated[
        str | None, _method('A property with "strong" or "weak" where you know.', metavar="<name>")
    ] = None
    weight_property: Annotated[
        str | None, _method("Of equal ties, the heavier one is strong.", metavar="<name>")
    ] = None
    confidence: Annotated[
        int | None, _method("Also write the share of this many runs in which a tie was strong.")
    ] = None
    keep: Annotated[bool, _method("Start from the stored labels, and flip few.", "--keep")] = False
    wedges: Annotated[
        Wedges, _method("Read each centre with its arms, or have Cypher list the open wedges.")
    ] = "grouped"


def label(
    how: MethodFlags,
    source: SourceFlags,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace other values in the property, for good.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Write nothing to Neo4j.")] = False,
    out: Annotated[Path | None, typer.Option(help="Also write the labels to this file.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Label every tie strong or weak, and write the labels onto the relationships."""
    with source.open() as (data, options):
        result = stc_neo4j.label(
            data, overwrite=overwrite, dry_run=dry_run, out=out, **asdict(how), **options
        )
    print_summary(result.summary, as_json)
    if source.ties and not out and not as_json:
        tell("The labels were not saved. --out FILE does that.")
    if result.summary.get("interrupted"):
        raise typer.Exit(130)
