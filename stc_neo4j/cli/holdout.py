"""`stc holdout`."""

from typing import Annotated

import typer

from stc_neo4j.cli import experiments
from stc_neo4j.cli.source_flags import SourceFlags


def holdout(
    source: SourceFlags,
    output: experiments.FormatFlags,
    methods: experiments.MethodsFlag = None,
    splits: Annotated[int, typer.Option(help="How many random halves to average over.")] = 10,
    seed: experiments.SeedFlag = 0,
    time_limit: experiments.TimeLimitFlag = 60.0,
) -> None:
    """Hide half of the communities, and see if strong ties find them: the paper's Tables 3 to 5."""
    from stc_neo4j.api.holdout import holdout

    chosen = experiments.chosen_methods(methods)
    with source.open() as (data, options):
        output.print(
            holdout(
                data, methods=chosen, splits=splits, seed=seed, time_limit=time_limit, **options
            )
        )
