"""`stc demo`."""

from typing import Any

import stc_neo4j
from stc_neo4j.cli.output import print_summary, print_table, print_text


def demo() -> None:
    """Start the local server, load Zachary's karate club, label it and query it.

    Example:
        stc demo
    """
    import networkx as nx

    from stc_neo4j.cli.connection import ask_password
    from stc_neo4j.db.connect import connect
    from stc_neo4j.db.runs import DEMO
    from stc_neo4j.local import LocalServer

    # Always the local server: a demo must not land in the database that NEO4J_URI names.
    address = LocalServer().start()
    model: dict[str, Any] = dict(  # noqa: C408
        node_labels=DEMO.node_labels,
        rel_types=DEMO.rel_types,
        member_rel=DEMO.member_rel,
        community_label=DEMO.community_label,
    )
    with connect(address.uri, address.user, address.password, ask_password) as driver:
        by_club: dict[str, Any] = model | {"community_property": "club"}
        stc_neo4j.load(driver, nx.karate_club_graph(), replace=True, **by_club)
        print_text("Zachary's karate club, labeled so that both factions stay connected:\n")
        print_summary(stc_neo4j.label(driver, **model).summary, as_json=False)
        path = stc_neo4j.query(driver, "strong-path", {"from": 0, "to": 16}, **model)
    print_text("\nThe shortest strong path from the instructor, 0, to member 16:\n")
    print_table(list(path.columns), path.to_numpy().tolist())
    club = f"--node-label {DEMO.node_labels[0]}"
    print_text(
        "\nTry next:\n"
        f"  stc query strong-neighbours --param id=0 {club}\n"
        f"  stc explain 0 1 {club}\n"
        f"  stc report karate.html {club}\n"
        "  stc load TIES.csv --members MEMBERS.csv && stc label    your own files\n"
        "  stc schema --uri neo4j://HOST                           your own database\n"
        "  stc server stop                                         when you are done"
    )
