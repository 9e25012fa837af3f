"""Memberships from Python collections and node attributes, and matching them to the nodes."""

import ast
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from stc_neo4j.core.arrays import texts
from stc_neo4j.core.raw import Memberships, RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.grid import STRING
from stc_neo4j.files.tables.headers import find_name
from stc_neo4j.files.tables.ids import Coded, encode, id_text
from stc_neo4j.files.tables.nodes import NodeIndex, with_more_nodes
from stc_neo4j.files.tables.properties import COLLECTIONS, NOT_A_LITERAL
from stc_neo4j.wording import listed, logger_for, shown

log = logger_for(__name__)


class Pairs(NamedTuple):
    """Members and their communities, row by row. A community "" is none."""

    name: str
    members: Coded
    communities: Coded
    advice: str = ""


def pairs_of(name: str, pairs: Iterable[tuple[object, object]]) -> Pairs:
    rows = [(id_text(member), id_text(community)) for member, community in pairs]
    members, communities = (
        encode(pa.array([row[side] for row in rows if row[0]], STRING), tidy=False)
        for side in (0, 1)
    )
    return Pairs(name, members, communities)


def pairs_from_property(network: RawNetwork, wanted: str) -> Pairs:
    names = list(network.node_columns)
    position = find_name(names, wanted)
    if position is None:
        known = f"They have: {listed(names, 30)}." if names else "Give a node table with --nodes."
        raise InputError(
            f"The nodes have no attribute {shown(wanted)} for --community-property. {known}"
        )
    values = network.node_columns[names[position]]
    return pairs_of(
        f"The node attribute {shown(names[position])}",
        (
            (node, community)
            for node, value in zip(network.ids.tolist(), values, strict=True)
            for community in as_list(value)
        ),
    )


def as_list(value: Any) -> list[object]:
    """Formats without lists hold them as text, in JSON's or Python's spelling.

    >>> as_list('["a", "b"]'), as_list("[1, 'x']"), as_list("[draft]"), as_list(3)
    (['a', 'b'], [1, 'x'], ['[draft]'], [3])
    """
    if isinstance(value, str) and value.startswith("[") and value.endswith("]"):
        for parse in (json.loads, ast.literal_eval):
            with suppress(*NOT_A_LITERAL):
                return list(parse(value))
    return list(value) if isinstance(value, COLLECTIONS) else [value]


def with_members(
    network: RawNetwork, pairs: Pairs, index: NodeIndex, known: list[str]
) -> RawNetwork:
    """`index` is of the network's ids followed by the `known` ones, which join it as members."""
    ids, members = pairs.members
    names, communities = pairs.communities
    if "" in names:
        placed = communities != names.index("")
        members, communities = members[placed], communities[placed]
    if not len(members):
        raise InputError(f"{pairs.name}: no node is given a community.")
    nodes = index.find_all(ids)[members]
    inside = nodes >= 0
    strangers = [ids[code] for code in np.unique(members[~inside])]
    if not inside.any():
        raise InputError(
            f"{pairs.name}: no member is a node of the network. Members: {listed(strangers, 3)}. "
            f"Nodes: {listed(network.ids, 3)}.{_other_ids(network, strangers) or pairs.advice}"
        )
    outside = len(np.unique(members[~inside].astype(np.int64) * len(names) + communities[~inside]))
    if strangers:
        log.warning(
            "%s: %d of %d members match no node and were left out: %s.",
            *(pairs.name, len(strangers), len(np.unique(members)), listed(strangers, 5)),
        )

    nodes, size = nodes[inside], len(network.ids)
    joining, order = np.unique(nodes[nodes >= size], return_inverse=True)
    nodes[nodes >= size] = size + order
    network = with_more_nodes(network, [known[position - size] for position in joining])
    used, renumbered = np.unique(communities[inside], return_inverse=True)
    kept = texts(names[code] for code in used)
    return replace(
        network, memberships=Memberships(kept, nodes, renumbered.astype(np.int32), outside)
    )


def _other_ids(network: RawNetwork, members: list[str]) -> str:
    wanted = set(members)
    for name, column in network.node_columns.items():
        if not wanted.isdisjoint(map(id_text, column)):
            return (
                f" The members match the node attribute {shown(name)}: "
                "for a graph file, name it with --node-column."
            )
    return ""
