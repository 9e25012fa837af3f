"""`stc plot` and `stc report`."""

from pathlib import Path
from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.cli.groups import given
from stc_neo4j.cli.method_flags import MethodFlags, MethodsFlag, method_choice
from stc_neo4j.cli.source_flags import NameFlag, SourceFlags
from stc_neo4j.cli.terminal import tell


def plot(
    *,
    file: Annotated[Path, typer.Argument(help="The figure to write: .png, .svg or .pdf.")],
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
    methods: Annotated[
        list[str] | None, method_choice("Repeatable. Default: the stored labels, or greedy.")
    ] = None,
    how: MethodFlags,
    source: SourceFlags,
) -> None:
    """Draw the strong and weak ties, with a panel for each method.

    Example:
        stc plot ada.png --name-property name --ego Ada
    """
    with source.open() as (data, options):
        stc_neo4j.plot(
            data,
            file,
            methods=methods,
            egos=egos or (),
            communities=communities or (),
            name_property=name_property,
            **options | given(how),
        )
    tell(f"Wrote {file}.")


def report(
    *,
    file: Annotated[Path, typer.Argument(help="The .html file to write.")],
    name_property: NameFlag = None,
    methods: MethodsFlag = None,
    how: MethodFlags,
    source: SourceFlags,
) -> None:
    """Write one offline web page about the stored labels, compared with each --method.

    Example:
        stc report ties.html --name-property name
    """
    with source.open() as (data, options):
        options |= given(how)
        stc_neo4j.report(data, file, methods=methods, name_property=name_property, **options)
    tell(f"Wrote {file}.")
