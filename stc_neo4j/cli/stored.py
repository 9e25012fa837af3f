"""The commands for labels that are stored: `stc check`, `stc export` and `stc clear`."""

from pathlib import Path
from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.output import print_json, print_text
from stc_neo4j.cli.source_flags import JsonFlag, PropertyFlag, SelectionFlags, SourceFlags
from stc_neo4j.cli.summaries import print_summary
from stc_neo4j.cli.terminal import tell
from stc_neo4j.summary import Summary


def check(source: SourceFlags, as_json: JsonFlag = False) -> None:
    """Score the stored labels. Exit 1 if they are broken, missing or half written."""
    with source.open() as (data, options):
        summary = stc_neo4j.check(data, **options).summary
    print_summary(summary, as_json)
    if not summary["valid"]:
        tell(f"The check failed: {_faults(summary)}.")
        raise typer.Exit(1)


def export(
    file: Annotated[Path, typer.Argument(help="A .csv, .tsv, .parquet, .xlsx, .graphml or .gexf.")],
    source: SourceFlags,
    as_json: JsonFlag = False,
) -> None:
    """Write the stored labels to a file."""
    with source.open() as (data, options):
        summary = stc_neo4j.export(data, file, **options).summary
    if not summary["valid"]:
        tell(f"Warning: {_faults(summary)}.")
    if as_json:
        print_json(summary)
    else:
        print_text(f"Wrote {summary['ties']:,} ties to {file}.")


def clear(
    connection: ConnectionFlags,
    selection: SelectionFlags,
    stored: PropertyFlag,
    as_json: JsonFlag = False,
) -> None:
    """Remove what the latest `stc label` wrote, and nothing else."""
    with connection.open() as (driver, options):
        removed = stc_neo4j.clear(
            driver,
            database=options.get("database"),
            node_labels=selection.node_labels,
            rel_types=selection.rel_types,
            write_property=stored.write_property,
        )
    if as_json:
        print_json(removed)
    else:
        print_text(f"Removed the labels of {removed['relationships_cleared']:,} relationships.")


def _faults(summary: Summary) -> str:
    faults = {
        "the last write did not finish": not summary["write_finished"],
        f"{summary['unlabeled']:,} ties have no label": summary["unlabeled"],
        f"{summary['broken_communities']:,} communities are broken": summary["broken_communities"],
    }
    return "; ".join(fault for fault, found in faults.items() if found)
