"""Communities as the database holds them: as nodes, or as a property of their members."""

from collections.abc import Hashable

import numpy as np

from stc_neo4j.core.arrays import Column, as_text, texts
from stc_neo4j.core.raw import Memberships
from stc_neo4j.db.counts import count_memberships_at_most
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database
from stc_neo4j.db.nodes import Nodes, read_community_nodes
from stc_neo4j.db.paging import even_pages, joined, longs, read_pages
from stc_neo4j.db.selection import Selection


def read_memberships(
    database: Database, selection: Selection, nodes: Nodes, communities: Nodes | None = None
) -> Memberships:
    """A community is a node: two with one name stay two."""
    known = read_community_nodes(database, selection) if communities is None else communities
    pages = read_pages(
        database,
        internal("members", selection),
        even_pages(known.internal_ids, count_memberships_at_most(database, selection)),
        lambda groups, members: (known.positions(longs(groups)), nodes.positions(longs(members))),
        "Reading memberships",
    )
    groups, members = joined(pages)
    inside = members >= 0
    return Memberships(known.id_texts(), members[inside], groups[inside], int((~inside).sum()))


def memberships_in(column: Column) -> Memberships:
    """Values are equal as in Cypher: 1 is 1.0, but neither "1" nor true. NaN and "" are none."""
    numbers: dict[tuple[bool, Hashable], int] = {}
    nodes, communities = [], []
    for node, held in enumerate(column):
        for value in held if isinstance(held, list) else (held,):
            if value is not None and value == value and value != "":
                key = value if isinstance(value, Hashable) else str(value)
                nodes.append(node)
                communities.append(numbers.setdefault((type(value) is bool, key), len(numbers)))
    names = texts(as_text(value) for _, value in numbers)
    return Memberships(names, np.array(nodes, np.int32), np.array(communities, np.int32))
