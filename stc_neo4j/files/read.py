"""A network from files, frames or a networkx graph."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast, get_args

from stc_neo4j.core.arrays import texts
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.communities.member_files import pairs_from_table, read_member_file
from stc_neo4j.files.communities.pairs import (
    pairs_from_property,
    with_members,
)
from stc_neo4j.files.communities.python_members import pairs_from_collection
from stc_neo4j.files.export.conventions import ALL_COMMUNITIES, MAIN_COMMUNITY
from stc_neo4j.files.formats import graph_files
from stc_neo4j.files.formats.input_file import detect_format, open_file
from stc_neo4j.files.formats.pajek import read_pajek
from stc_neo4j.files.formats.workbook import lone_nodes
from stc_neo4j.files.keywords import FileOptions, Format, MembersFormat
from stc_neo4j.files.python_graphs import (
    network_from_graph,
    network_from_igraph,
    network_from_pairs,
)
from stc_neo4j.files.tables.ids import id_text
from stc_neo4j.files.tables.nodes import (
    NodeIndex,
    can_be_ids,
    with_ids_from,
    with_more_nodes,
    with_node_table,
)
from stc_neo4j.files.tables.opening import TABLE_FORMATS
from stc_neo4j.files.tables.table import from_frame
from stc_neo4j.files.tables.ties import network_from_table, read_tie_table
from stc_neo4j.inputs import Members, NodeTable, Ties, is_frame, is_graph, is_igraph
from stc_neo4j.progress import task
from stc_neo4j.wording import listed, logger_for, shown

log = logger_for(__name__)

_GRAPH_READERS = {
    "graphml": graph_files.read_graphml,
    "gexf": graph_files.read_gexf,
    "gml": graph_files.read_gml,
    "mtx": graph_files.read_matrix_market,
    "pajek": read_pajek,
}


def read_files(
    ties: Ties,
    *,
    members: "Members | None" = None,
    nodes: "NodeTable | None" = None,
    community_property: str | None = None,
    options: FileOptions | None = None,
    known_ids: Iterable[str] = (),
) -> RawNetwork:
    """Read and check all of the input. Ids are unique, and every row is kept.

    Communities come from `members`, or from the node attribute `community_property`, or else
    from a GraphML or GEXF file that we wrote. A member who is in no tie becomes a node if its id
    is among `known_ids`, and is left out and counted if not.
    """
    options = _checked(options or {})
    if members is not None and community_property is not None:
        raise InputError("Give either --members or --community-property, not both.")
    with task("Reading the ties"):
        network, numbered = _read_ties(ties, options, has_node_table=nodes is not None)
    numbered_ids = network.ids.tolist() if numbered else None
    if nodes is not None:
        network = with_node_table(network, nodes, options)

    exported = network.node_columns.get(ALL_COMMUNITIES)
    if members is None and community_property is None:
        if exported is None or not any(exported):
            return _without_our_attributes(network)
        community_property = ALL_COMMUNITIES
    ids = network.ids.tolist()
    known = sorted(set(map(id_text, known_ids)).difference(ids, [""]))
    index = NodeIndex(ids + known)
    if community_property is not None:
        pairs = pairs_from_property(network, community_property)
    elif isinstance(members, str | os.PathLike):
        pairs = read_member_file(members, index, numbered_ids, options)
    elif is_frame(members):
        pairs = pairs_from_table(from_frame(members, "The members frame"), index, options)
    else:
        pairs = pairs_from_collection(members, network, index, options.get("members_format"))
    return with_members(_without_our_attributes(network), pairs, index, known)


def _checked(options: FileOptions) -> FileOptions:
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    for key in given.keys() - FileOptions.__annotations__.keys():
        known = listed(FileOptions.__annotations__)
        raise InputError(f"There is no file option {shown(key)}. There are: {known}.")
    for key, choices in (("format", get_args(Format)), ("members_format", get_args(MembersFormat))):
        if key in given and given[key] not in choices:
            flag = "--" + key.replace("_", "-")
            raise InputError(f"{flag} is one of {listed(choices)}, not {shown(given[key])}.")
    return cast(FileOptions, given)


def _read_ties(
    ties: Ties, options: FileOptions, *, has_node_table: bool
) -> tuple[RawNetwork, bool]:
    """The network, and whether its nodes come in an order that a partition can refer to."""
    id_attribute = None if has_node_table else options.get("node_column")
    if is_frame(ties):
        return network_from_table(from_frame(ties, "The ties frame"), options), False
    if is_graph(ties):
        name = "The graph"
        network = network_from_graph(ties, name)
    elif is_igraph(ties):
        name = "The graph"
        network = network_from_igraph(ties, name)
    elif isinstance(ties, str | os.PathLike):
        source = open_file(ties)
        name, format_name = source.name, options.get("format") or detect_format(source)
        if format_name in TABLE_FORMATS:
            table = read_tie_table(source, format_name, options)
            lone = lone_nodes(source) if format_name == "xlsx" and table.verbatim else []
            del source
            network = network_from_table(table, options)
            known = set(network.ids.tolist()) if lone else set()
            return with_more_nodes(network, [node for node in lone if node not in known]), False
        network = _GRAPH_READERS[format_name](source, options.get("encoding"))
        if format_name in ("gml", "pajek"):
            network = _named_by_labels(network, name, keep_numbers=id_attribute == "id")
    elif isinstance(ties, Iterable) and not isinstance(ties, dict | bytes):
        name = "The list of ties"
        network = network_from_pairs(ties, name)
    else:
        raise InputError(
            "ties must be a path, a DataFrame, a networkx or igraph graph or a list of pairs, "
            f"not {type(ties).__name__}."
        )
    if not len(network.sources):
        raise InputError(f"{name} has no ties.")
    if id_attribute is not None and (id_attribute != "id" or "id" in network.node_columns):
        network = with_ids_from(network, str(id_attribute))
    return network, True


def _named_by_labels(network: RawNetwork, name: str, *, keep_numbers: bool) -> RawNetwork:
    """GML and Pajek number their nodes, and keep the names that people use in labels."""
    columns = dict(network.node_columns)
    if keep_numbers or "label" not in columns:
        return network
    labels = [id_text(label) for label in columns.pop("label")]
    if not can_be_ids(labels):
        log.warning("%s: labels are missing or repeated, so the nodes' numbers are the ids.", name)
        return network
    log.info("%s: the nodes' labels are the ids. For their numbers, pass --node-column id.", name)
    return replace(network, ids=texts(labels), node_columns=columns)


def _without_our_attributes(network: RawNetwork) -> RawNetwork:
    columns = dict(network.node_columns)
    if columns.pop(ALL_COMMUNITIES, None) is not None:
        columns.pop(MAIN_COMMUNITY, None)
    return replace(network, node_columns=columns)
