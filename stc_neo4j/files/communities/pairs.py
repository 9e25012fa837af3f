"""Pairs of a member and a community: made from lists or an attribute, and matched to the nodes."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from stc_neo4j.core.arrays import texts
from stc_neo4j.core.raw import Memberships, RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.cell_lists import split_communities
from stc_neo4j.files.formats.grid import STRING
from stc_neo4j.files.headers import find_name
from stc_neo4j.files.tables.ids import Coded, encode, exploded
from stc_neo4j.files.tables.nodes import NodeIndex, with_more_nodes
from stc_neo4j.files.values import COLLECTIONS, as_argument, id_text
from stc_neo4j.wording import listed, logger_for, shown

log = logger_for(__name__)

_NO_COMMUNITY = re.compile(r"NA|<NA>|#?N/A|n/a|NaN|nan|NULL|null|\\N")


class Pairs(NamedTuple):
    """Members and their communities, row by row. An empty community stands for none."""

    name: str
    members: Coded
    communities: Coded
    advice: str = ""
    """What to tell the user if no member turns out to be a node."""


def pairs_of(name: str, pairs: Iterable[tuple[object, object]]) -> Pairs:
    """The pairs of a member and a community as texts, without those whose member is missing."""
    rows = [(id_text(member), id_text(community)) for member, community in pairs]
    members, communities = (
        encode(pa.array([row[side] for row in rows if row[0]], STRING), tidy=False)
        for side in (0, 1)
    )
    return Pairs(name, members, communities)


def pairs_from_property(network: RawNetwork, wanted: str, separator: str | None) -> Pairs:
    """The memberships that a node attribute names."""
    names = list(network.node_columns)
    position = find_name(names, wanted)
    if position is None:
        known = f"They have: {listed(names, 30)}." if names else "Give a node table with --nodes."
        raise InputError(
            f"The nodes have no attribute {shown(wanted)} for --community-property. {known}"
        )
    place = f"The node attribute {shown(names[position])}"
    lists = listed_names(network.node_columns[names[position]].tolist(), separator, place)
    nodes = zip(network.ids.tolist(), lists, strict=True)
    return pairs_of(place, ((node, name) for node, names in nodes for name in names))


def listed_names(values: list[Any], separator: str | None, place: str) -> list[list[str]]:
    """The communities that each value names. It is a name, a list, or a list spelled as text."""
    distinct = list(dict.fromkeys(value for value in values if isinstance(value, str)))
    split = dict(zip(distinct, split_communities(distinct, separator, place), strict=True))
    return [
        split[value]
        if isinstance(value, str)
        else list(map(id_text, value if isinstance(value, COLLECTIONS) else [value]))
        for value in values
    ]


def pairs_from_lists(
    name: str,
    members: Coded,
    member_lists: list[list[str]] | None,
    communities: Coded,
    community_lists: list[list[str]] | None,
) -> Pairs:
    """Each member on a row with each community on it. The lists are those of the distinct cells."""

    def items(cells: Coded, lists: list[list[str]], beside: Coded) -> tuple[Coded, Coded]:
        names = list(dict.fromkeys(item for items in lists for item in items))
        rows, codes = exploded(cells, lists, names)
        return Coded(names, codes), Coded(beside.texts, beside.codes[rows])

    if member_lists is not None:
        members, communities = items(members, member_lists, communities)
    if community_lists is not None:
        communities, members = items(communities, community_lists, members)
    return Pairs(name, members, communities)


def with_members(
    network: RawNetwork, pairs: Pairs, index: NodeIndex, known: list[str], missing: Collection[str]
) -> RawNetwork:
    """The network with these memberships, but for those in which either side is `missing`.

    `index` is of the network's ids followed by the `known` ones, which join it if they are members.
    """
    ids, members = pairs.members
    names, communities = pairs.communities
    blanks = {"", *missing}
    placed = ~np.array([name in blanks for name in names], np.bool_)[communities]
    placed &= ~np.array([text in blanks for text in ids], np.bool_)[members]
    members, communities = members[placed], communities[placed]
    for marker in (name for name in names if _NO_COMMUNITY.fullmatch(name) and name not in blanks):
        log.warning(
            "%s: %s was read as a community. If it stands for none, pass --missing %s.",
            *(pairs.name, shown(marker), as_argument(marker)),
        )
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
    """Advice for the case that the members are named by a node attribute, and not by the ids."""
    wanted = set(members)
    for name, column in network.node_columns.items():
        if not wanted.isdisjoint(map(id_text, column)):
            return (
                f" The members match the node attribute {shown(name)}: "
                "for a graph file, name it with --node-column."
            )
    return ""
