"""The paper's experiments: `stc stats`, `stc compare` and `stc holdout`."""

from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.cli.format_flags import FormatFlags
from stc_neo4j.cli.groups import given
from stc_neo4j.cli.method_flags import DetectionSeed, MethodFlags, MethodsFlag
from stc_neo4j.cli.source_flags import SourceFlags


def stats(*, output: FormatFlags, seed: DetectionSeed, source: SourceFlags) -> None:
    """Describe the network and its communities: the paper's Table 1.

    Example:
        stc stats --ties ties.csv --members members.csv
    """
    with source.open() as (data, options):
        output.print(stc_neo4j.stats(data, **options | given(seed)))


def compare(
    *,
    truth_property: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="A measured strength of the ties, to score the labels against."
        ),
    ] = None,
    output: FormatFlags,
    methods: MethodsFlag = None,
    how: MethodFlags,
    source: SourceFlags,
) -> None:
    """Run several methods side by side, and store nothing: the paper's Table 2.

    The ratios are to the first method.

    Example:
        stc compare --method greedy --method refine --effort 2
    """
    with source.open() as (data, options):
        options |= given(how)
        table = stc_neo4j.compare(data, methods=methods, truth_property=truth_property, **options)
    output.print(table)


def holdout(
    *,
    splits: Annotated[
        int, typer.Option(metavar="N", help="How many random halves to average over.")
    ] = 10,
    output: FormatFlags,
    methods: MethodsFlag = None,
    how: MethodFlags,
    source: SourceFlags,
) -> None:
    """Hide half of the communities, and see if strong ties find them: the paper's Tables 3 to 5.

    Example:
        stc holdout --splits 5 --csv
    """
    with source.open() as (data, options):
        table = stc_neo4j.holdout(data, methods=methods, splits=splits, **options | given(how))
    output.print(table)
