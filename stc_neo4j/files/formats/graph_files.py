"""GraphML, GEXF, GML and Matrix Market, through networkx and SciPy.

networkx merges or refuses repeated edges and forgets which end came first, unless the graph is
a directed multigraph. So each file is declared to be one before networkx reads it.
"""

import io
import re
import warnings
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np

from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.export.conventions import GEXF_NAMESPACE, GRAPHML_NAMESPACE
from stc_neo4j.files.formats.encodings import preview, to_utf8, unix_line_ends
from stc_neo4j.files.formats.failures import parsing
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.formats.pajek import numbered_ids
from stc_neo4j.files.python_graphs import network_from_graph
from stc_neo4j.files.tables.properties import from_values
from stc_neo4j.files.tables.ties import TWO_MODE
from stc_neo4j.wording import shown

_GEXF_TYPES = ("integer", "long", "float", "double", "boolean", "string")


def read_graphml(source: InputFile, encoding: str | None) -> RawNetwork:
    import networkx as nx

    with parsing(source.name, "GraphML"), warnings.catch_warnings():
        # networkx warns of ports and of keys without a type, and reads both well.
        warnings.simplefilter("ignore")
        root = _parse_xml(source, encoding, "graphml")
        for key in root.iter("key"):
            if "yfiles.type" not in key.attrib:
                key.attrib.setdefault("attr.name", key.get("id", ""))
            # APOC writes a list as JSON under the type of its items.
            if "attr.list" in key.attrib:
                key.set("attr.type", "string")
        _flatten(root, source.name, "edgedefault")
        # Edges without ids would be told apart by an attribute "key", if they had one.
        for number, edge in enumerate(root.iter("edge")):
            edge.set("id", str(number))
        root.set("xmlns", GRAPHML_NAMESPACE)
        graph: Any = nx.read_graphml(io.BytesIO(tostring(root)), force_multigraph=True)
    _fill_defaults(graph)
    return network_from_graph(graph, source.name)


def read_gexf(source: InputFile, encoding: str | None) -> RawNetwork:
    import networkx as nx

    with parsing(source.name, "GEXF"):
        root = _parse_xml(source, encoding, "gexf")
        for attribute in root.iter("attribute"):
            attribute.attrib.setdefault("title", attribute.get("id", ""))
            if attribute.get("type") not in _GEXF_TYPES:
                attribute.set("type", "string")
        _flatten(root, source.name, "defaultedgetype")
        for item in [*root.iter("node"), *root.iter("edge")]:
            # Colours, sizes and positions are in a namespace of their own.
            item[:] = [child for child in item if not child.tag.startswith("{")]
        # What we read is the same in every version, and networkx knows only some.
        root.attrib = {"xmlns": GEXF_NAMESPACE, "version": "1.2"}
        graph: Any = nx.read_gexf(io.BytesIO(tostring(root)))
    if root.find(".//edge[@weight]") is not None:
        # Gephi leaves out a weight of 1.
        graph.graph.setdefault("edge_default", {}).setdefault("weight", 1.0)
    _fill_defaults(graph)
    network = network_from_graph(graph, source.name)
    if all(label in (node, None) for node, label in graph.nodes(data="label")):
        network.node_columns.pop("label", None)
    return network


def read_gml(source: InputFile, encoding: str | None) -> RawNetwork:
    import networkx as nx

    text = unix_line_ends(to_utf8(source.data, source.name, encoding)).decode()
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    flag = r'("[^"]*"|#.*)|\b(?:directed|multigraph)[ \t]+[01]\b'
    text = re.sub(flag, lambda match: match[1] or "", text)
    opening = r'("[^"]*"|#.*)|\bgraph\s*\['
    text = re.sub(opening, lambda match: match[1] or f"{match[0]} directed 1 multigraph 1 ", text)
    with parsing(source.name, "GML"):
        graph: Any = nx.parse_gml(text, label="id")
    return network_from_graph(graph, source.name)


def read_matrix_market(source: InputFile, encoding: str | None) -> RawNetwork:
    from scipy.io import mminfo, mmread
    from scipy.sparse import coo_array

    data = unix_line_ends(to_utf8(source.data, source.name, encoding))
    # Network Repository's files start with one percent sign.
    data = b"%%" + data.lstrip().lstrip(b"%") + b"\n"
    with parsing(source.name, "Matrix Market"):
        rows, columns, entries, _, field, symmetry = mminfo(io.BytesIO(data))
        if rows != columns:
            raise InputError(f"{source.name} is not square: it {TWO_MODE}.")
        if entries > len(data):
            raise InputError(f"{source.name} is too short for its {entries:,} entries.")
        network = numbered_ids(rows, source.name)
        matrix = coo_array(mmread(io.BytesIO(data)))
    # SciPy mirrors the half that a symmetric file lists.
    keep = (matrix.row >= matrix.col) | (symmetry == "general")
    sources, targets = (ends[keep].astype(np.int32) for ends in (matrix.row, matrix.col))
    weights = {} if field == "pattern" else {"weight": from_values(matrix.data[keep].tolist())}
    return replace(network, sources=sources, targets=targets, row_columns=weights)


def _parse_xml(source: InputFile, encoding: str | None, root_name: str) -> Element:
    """The document, with the format's own elements out of their namespace."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    declared = re.match(r"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", preview(source.data))
    if declared and not declared[1].lower().startswith("utf"):
        encoding = declared[1]
    try:
        root: Element = fromstring(to_utf8(source.data, source.name, encoding).decode().lstrip())
    except DefusedXmlException:
        raise InputError(
            f"{source.name} declares XML entities, which are not allowed. Remove its DOCTYPE."
        ) from None
    if root.tag.rpartition("}")[2] != root_name:
        raise ValueError(f"its root is {shown(root.tag)}")
    namespace = root.tag.removesuffix(root_name)
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    return root


def _flatten(root: Element, name: str, direction: str) -> None:
    """Leave one directed graph whose edges cannot overwrite each other."""
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"{name} holds {len(graphs)} graphs, but must hold one.")
    graph = graphs[0]
    graph.set(direction, "directed")
    seen = set()
    for node in graph.iter("node"):
        node_id = node.get("id")
        if not node_id or node_id in seen:
            raise InputError(f"{name}: the node id {shown(node_id or '')} is missing or repeated.")
        seen.add(node_id)
    for edge in graph.iter("edge"):
        if not edge.get("source") or not edge.get("target"):
            raise InputError(f"{name} has an edge without a source or a target.")
        for attribute in ("id", "directed", "type"):
            edge.attrib.pop(attribute, None)
    for node in graph.iterfind(".//node[graph]"):
        # networkx reads the graph within a node only if yEd marked it as a group.
        node.set("yfiles.foldertype", "group")
        node.findall("graph")[0].set(direction, "directed")


def _fill_defaults(graph: Any) -> None:
    nodes = (attributes for _, attributes in graph.nodes(data=True))
    edges = (attributes for _, _, attributes in graph.edges(data=True))
    for records, key in ((nodes, "node_default"), (edges, "edge_default")):
        if defaults := graph.graph.get(key):
            for record in records:
                record.update(defaults | record)
