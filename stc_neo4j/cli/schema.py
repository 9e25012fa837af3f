"""`stc schema`."""

from collections.abc import Sequence

import stc_neo4j
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.format_flags import JsonFlag
from stc_neo4j.cli.output import print_json, print_table, print_text


def schema(connection: ConnectionFlags, as_json: JsonFlag = False) -> None:
    """Show a database's labels, types and likely communities, and a command that fits.

    Example:
        stc schema --uri neo4j://localhost:7687
    """
    with connection.open() as (driver, options):
        found = stc_neo4j.schema(driver, database=options.get("database"))
    if as_json:
        print_json(found)
        return
    tables: dict[tuple[str, ...], Sequence[Sequence[object]]] = {
        ("Label", "Nodes"): list(found["labels"].items()),
        ("Type", "Relationships"): list(found["types"].items()),
        ("Ties among", "Of type", "About"): [tuple(tie.values()) for tie in found["ties"]],
        ("Communities from", "About"): [tuple(source.values()) for source in found["communities"]],
    }
    for header, rows in tables.items():
        if rows:
            print_table(header, rows)
            print()
    if found["command"]:
        print_text(f"Try: {found['command']} --dry-run")
    else:
        print_text("No relationship joins two nodes of one label. `stc load` adds a network.")
