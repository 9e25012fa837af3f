"""`stc report`."""

from pathlib import Path
from typing import Annotated

import typer

from stc_neo4j.cli import experiments
from stc_neo4j.cli.source_flags import SourceFlags
from stc_neo4j.cli.terminal import tell


def report(
    file: Annotated[Path, typer.Argument(help="The .html file to write.")],
    source: SourceFlags,
    methods: experiments.MethodsFlag = None,
    name_property: experiments.NameFlag = None,
    seed: experiments.SeedFlag = 0,
    time_limit: experiments.TimeLimitFlag = 60.0,
) -> None:
    """Write one offline web page about the stored labels, compared with each --method."""
    from stc_neo4j.api.report import report

    with source.open() as (data, options):
        report(
            data,
            file,
            methods=experiments.chosen_methods(methods),
            name_property=name_property,
            seed=seed,
            time_limit=time_limit,
            **options,
        )
    tell(f"Wrote {file}.")
