"""`stc query`."""

import json
import math
from typing import Annotated, Any

import typer

from stc_neo4j.cli.format_flags import JsonFlag
from stc_neo4j.cli.output import print_json, print_table
from stc_neo4j.cli.source_flags import DatabaseFlags
from stc_neo4j.errors import InputError


def query(
    *,
    name: Annotated[
        str | None, typer.Argument(help="A query's name, a file, or Cypher. Omit it for a list.")
    ] = None,
    param: Annotated[
        list[str] | None, typer.Option(help="A parameter; repeatable.", metavar="<name=value>")
    ] = None,
    as_json: JsonFlag = False,
    neo4j: DatabaseFlags,
) -> None:
    """List or run the queries over labeled ties, or run your own, read-only.

    Example:
        stc query strong-neighbours --param id=42
    """
    from stc_neo4j.api.query import query_rows
    from stc_neo4j.db.queries import library

    rows: list[list[Any]]
    if name is None:
        columns = ["name", "parameters", "purpose"]
        rows = [[q.name, q.parameters, q.purpose] for q in library().values()]
    else:
        parameters = dict(map(_parameter, param or ()))
        with neo4j.connection.open() as (driver, database):
            columns, rows = query_rows(driver, name, parameters, neo4j.options() | database)
    if as_json:
        print_json([dict(zip(columns, map(_for_json, row), strict=True)) for row in rows])
    else:
        print_table(columns, ([_for_table(value) for value in row] for row in rows))


def _parameter(assignment: str) -> tuple[str, Any]:
    """A value is JSON if it is a list, a map, quoted, or exactly how JSON spells it; else text.

    >>> [_parameter(f"x={text}")[1] for text in ("7", "007", '"7"', "1.50", "[1,2]", "NaN")]
    [7, '007', '7', '1.50', [1, 2], 'NaN']
    """
    name, equals, text = assignment.partition("=")
    if not name or not equals:
        raise InputError(f"--param takes NAME=VALUE, not {assignment!r}.")
    try:
        value = json.loads(text)
    except ValueError:
        return name, text
    if isinstance(value, list | dict | str):
        return name, value
    fits = abs(value) < 2**63 if isinstance(value, int | float) else True
    return name, value if fits and json.dumps(value) == text else text


def _for_table(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return repr(value) if isinstance(value, float) else value


def _for_json(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
