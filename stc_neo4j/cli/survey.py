"""`stc schema` and `stc estimate`."""

from collections.abc import Sequence

import stc_neo4j
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.output import print_json, print_table, print_text
from stc_neo4j.cli.source_flags import JsonFlag, SourceFlags


def schema(connection: ConnectionFlags, as_json: JsonFlag = False) -> None:
    """Show a database's labels, types and likely communities, and a command that fits."""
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


def estimate(source: SourceFlags, as_json: JsonFlag = False) -> None:
    """Tell the size of a network, and the memory and time that labeling it will take."""
    with source.open() as (data, options):
        found = stc_neo4j.estimate(data, **options)
    if as_json:
        print_json(found)
        return
    memory = f"about {found['memory_bytes'] // 10**6 + 1:,} MB"
    print_table(
        None,
        [
            ("Nodes", f"{found['nodes']:,}"),
            ("Ties", f"at most {found['ties']:,}"),
            ("Wedges", f"at most {found['wedges']:,}"),
            ("Memory", f"{memory}, of {found['available_bytes'] // 10**6:,} MB free"),
            ("Time", f"about {found['seconds']:,.0f} s for a first greedy run"),
            ("Fits", "yes" if found["fits"] else "no: `stc label` would refuse it"),
        ],
    )
