"""Counts that the server gives without sending the graph."""

from itertools import product

from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database
from stc_neo4j.db.selection import Selection


def count_nodes(database: Database, selection: Selection) -> int:
    return int(database.read(internal("count-nodes", selection))[0])


def count_relationships_at_most(database: Database, selection: Selection) -> int:
    """In constant time. Exact unless the types also join other nodes, or nodes have two labels."""
    pairs = list(product(selection.node_labels, selection.rel_types))
    return sum(count_ends(database, label, rel_type, "outgoing") for label, rel_type in pairs)


def count_ends(database: Database, label: str, rel_type: str, direction: str) -> int:
    """The "outgoing" or "incoming" relationships of one type at the nodes of one label."""
    query = internal(f"count-{direction}", Selection((label,), (rel_type,)))
    return int(database.read(query)[0])


def count_relationships(database: Database, selection: Selection) -> int:
    return int(database.read(internal("count-relationships", selection))[0])


def count_wedges_at_most(database: Database, selection: Selection) -> int:
    return int(database.read(internal("count-wedges", selection))[0])


def count_memberships_at_most(database: Database, selection: Selection) -> int:
    if selection.whole_graph or selection.membership_property:
        return count_nodes(database, selection)
    return sum(
        count_ends(database, selection.community_label, selection.member_rel, direction)
        for direction in ("outgoing", "incoming")
    )
