"""`stc plot`."""

from pathlib import Path
from typing import Annotated, cast

import typer

from stc_neo4j.choices import Method
from stc_neo4j.cli.experiments import NameFlag, SeedFlag, TimeLimitFlag, method_option
from stc_neo4j.cli.source_flags import SourceFlags
from stc_neo4j.cli.terminal import tell


def plot(
    file: Annotated[Path, typer.Argument(help="The figure to write: .png, .svg or .pdf.")],
    source: SourceFlags,
    methods: Annotated[list[str] | None, method_option("the stored labels, or greedy")] = None,
    egos: Annotated[
        list[str] | None,
        typer.Option(
            "--ego", metavar="ID", help="Draw only this person and their neighbours; repeatable."
        ),
    ] = None,
    communities: Annotated[
        list[str] | None,
        typer.Option(
            "--community", metavar="NAME", help="Add a panel for this community; repeatable."
        ),
    ] = None,
    name_property: NameFlag = None,
    seed: SeedFlag = 0,
    time_limit: TimeLimitFlag = 60.0,
) -> None:
    """Draw the strong and weak ties, with a panel for each method."""
    from stc_neo4j.api.plot import plot

    with source.open() as (data, options):
        plot(
            data,
            file,
            methods=cast("list[Method] | None", methods or None),
            egos=egos or (),
            communities=communities or (),
            name_property=name_property,
            seed=seed,
            time_limit=time_limit,
            **options,
        )
    tell(f"Wrote {file}.")
