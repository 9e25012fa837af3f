"""`stc explain`."""

from typing import Annotated

import typer

import stc_neo4j
from stc_neo4j.cli.explain_text import explanation_lines
from stc_neo4j.cli.format_flags import JsonFlag
from stc_neo4j.cli.groups import given
from stc_neo4j.cli.method_flags import MethodFlags, method_choice
from stc_neo4j.cli.output import print_json, print_text
from stc_neo4j.cli.source_flags import NameFlag, SourceFlags


def explain(
    *,
    one: Annotated[str, typer.Argument(help="One person's id, or name.", metavar="A")],
    other: Annotated[str, typer.Argument(help="The other's.", metavar="B")],
    name_property: NameFlag = None,
    as_json: JsonFlag = False,
    method: Annotated[str | None, method_choice("Default: the stored labels, or greedy.")] = None,
    how: MethodFlags,
    source: SourceFlags,
) -> None:
    """Tell why a tie is strong or weak, and what it would take to flip it.

    Example:
        stc explain Ada Grace --name-property name
    """
    with source.open() as (data, options):
        options |= given(how)
        why = stc_neo4j.explain(
            data, one, other, method=method, name_property=name_property, **options
        )
    if as_json:
        print_json(why)
    else:
        print_text("\n".join(explanation_lines(why)))
