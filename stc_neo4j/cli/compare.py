"""`stc compare`."""

from typing import Annotated

import typer

from stc_neo4j.cli.experiments import (
    FormatFlags,
    MethodsFlag,
    SeedFlag,
    TimeLimitFlag,
    chosen_methods,
)
from stc_neo4j.cli.source_flags import SourceFlags


def compare(
    source: SourceFlags,
    output: FormatFlags,
    methods: MethodsFlag = None,
    truth_property: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="A measured strength of the ties, to score the labels against."
        ),
    ] = None,
    seed: SeedFlag = 0,
    time_limit: TimeLimitFlag = 60.0,
) -> None:
    """Run several methods side by side, and store nothing: the paper's Table 2.

    The ratios are to the first method.
    """
    from stc_neo4j.api.compare import compare

    with source.open() as (data, options):
        table = compare(
            data,
            methods=chosen_methods(methods),
            truth_property=truth_property,
            seed=seed,
            time_limit=time_limit,
            **options,
        )
    output.print(table)
