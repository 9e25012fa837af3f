import datetime
import gzip

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from stc_neo4j.errors import InputError
from tests.files.support import TIES, WEIGHTS, attribute_of, groups_of, read, rows_of, ties_of


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_graph_formats_are_told_by_content_and_keep_every_edge(save, tmp_path, write, pack):
    edges = [(*tie, weight) for tie, weight in zip(TIES, WEIGHTS, strict=True)]
    edges += [("7", "007", 6.0), ("007", "7", 7.0), ("7", "7", 8.0)]
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(edges)
    graph.add_node("alone")
    write(graph, tmp_path / "plain")
    network = read(save(pack((tmp_path / "plain").read_bytes()), "network"))
    found = zip(ties_of(network), rows_of(network)["weight"], strict=True)
    assert sorted((*tie, weight) for tie, weight in found) == sorted(edges)
    assert set(network.ids) == set(graph)


def test_graphml_with_defaults_mixed_directions_and_a_declared_encoding(save):
    text = """<?xml version="1.0" encoding="windows-1251"?><graphml>
        <key id="g" for="node" attr.name="group" attr.type="int"><default>1</default></key>
        <key id="name" for="node"/><graph edgedefault="undirected">
        <node id="n0"><data key="name">Юлия</data></node>
        <node id="n1"><data key="name">Bo</data><data key="g">2</data></node>
        <edge id="e" source="n1" target="n0"/><edge id="e" source="n1" target="n0" directed="true"/>
        </graph></graphml>"""
    path = save(text.encode("cp1251"))
    network = read(path, community_property="group", node_column="name")
    assert ties_of(network) == [("Bo", "Юлия")] * 2
    assert groups_of(network) == {"1": {"Юлия"}, "2": {"Bo"}}
    with pytest.raises(InputError, match=r"match the node attribute 'name'.*--node-column"):
        read(path, [["Bo"]])


def test_gephi_leaves_out_weights_of_one(save):
    text = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
        <graph><attributes class="node">
        <attribute id="m" title="Modularity Class" type="integer"/></attributes><nodes>
        <node id="1" label="A"><attvalues><attvalue for="m" value="4"/></attvalues>
        <viz:size value="9"/></node><node id="2" label="B"/></nodes>
        <edges><edge source="2" target="1"/><edge source="2" target="1" weight="3"/></edges>
        </graph></gexf>"""
    network = read(save(text), community_property="modularity_class")
    assert rows_of(network) == {"weight": [1.0, 3.0]}
    assert groups_of(network) == {"4": {"1"}}
    assert set(network.node_columns) == {"Modularity Class", "label"}


def test_gml_uses_labels_unless_they_repeat_or_numbers_are_asked_for(save):
    text = """Creator "a graph [ of ours" graph [ directed 0 node [ id 1 label "Zoë" ]
        node [ id 2 label "Bo" ] edge [ source 2 target 1 ] edge [ source 2 target 1 ] ]"""
    assert ties_of(read(save(text))) == [("Bo", "Zoë")] * 2
    assert ties_of(read(save(text), node_column="id")) == [("2", "1")] * 2
    assert ties_of(read(save(text.replace("Bo", "Zoë")))) == [("2", "1")] * 2


def test_pajek_with_every_kind_of_section(save):
    text = "% note\n*Network x\n*Vertices 3\n*Edges\n1 2 2.5 c Blue\n*Arcslist\n3 1 2\n*Matrix\n"
    network = read(save(text + "0 0 0\n0 0 4\n0 0 0\n"))
    assert ties_of(network) == [("1", "2"), ("3", "1"), ("3", "2"), ("2", "3")]
    assert rows_of(network) == {"weight": [2.5, 1, 1, 4]}


@pytest.mark.parametrize(
    ("banner", "entries", "ties", "columns"),
    [
        ("%%MatrixMarket matrix coordinate pattern symmetric", "2 1\n3 3", "21 33", {}),
        (
            "%MatrixMarket matrix coordinate integer general",
            "1 2 5\n2 1 6",
            "12 21",
            {"weight": [5, 6]},
        ),
    ],
)
def test_matrix_market(save, banner, entries, ties, columns):
    network = read(save(f"{banner}\n% note\n4 4 2\n{entries}"))
    assert " ".join(a + b for a, b in ties_of(network)) == ties
    assert (rows_of(network), len(network.ids)) == (columns, 4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: expected vertex numbers from 1 to 2"),
        ("*Vertices 3 1\n*Edges\n1 3\n", "two kinds of node"),
        ("*Vertices 9999999999\n*Edges\n1 3\n", "more than the limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "not square"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 9999999999\n", "too short"),
        ("<graphml><graph>\n<node", "not valid GraphML.*line 2"),
        ("<graphml><graph/><graph/></graphml>", "holds 2 graphs"),
        ('<graphml><graph><node id="a"/><node id="a"/></graph></graphml>', "repeated"),
        ('<graphml><graph><edge source="a"/></graph></graphml>', "without a source or a target"),
        (b"\xd0\xcf\x11\xe0 and so on", "Save it as xlsx"),
    ],
)
def test_a_malformed_graph_is_refused(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))


def test_a_workbook_as_people_keep_it(save_workbook):
    day = datetime.datetime(2020, 1, 2)
    table = [[None, "From", "To", "Since"], [None, 12.0, "007", day], [], [None, 7, "NA"]]
    groups = [["Person", "Team"], [12, 1], ["007", 1.0]]
    path = save_workbook(notes=[["Read me", "first"]], ties=[["Title"], [], *table], teams=groups)
    network = read(path, path)
    assert ties_of(network) == [("12", "007"), ("7", "NA")]
    assert rows_of(network) == {"Since": ["2020-01-02", None]}
    assert groups_of(network) == {"1": {"12", "007"}}


def test_a_number_shown_with_leading_zeros_keeps_them(save_workbook):
    path = save_workbook(ties=[[7, 7]])
    book = openpyxl.load_workbook(path)
    book.active["A1"].number_format = "000"
    book.save(path)
    assert ties_of(read(path)) == [("007", "7")]


def test_two_sheets_of_ties_need_a_choice(save_workbook):
    path = save_workbook(May=[["from", "to"], [1, 2]], June=[["from", "to"], [3, 4], [], [5]])
    with pytest.raises(InputError, match=r"'May', 'June'.*--sheet"):
        read(path)
    assert ties_of(read(path, sheet="may")) == [("1", "2")]
    with pytest.raises(InputError, match="sheet 'June', row 4: the id in column 'to' is missing"):
        read(path, sheet="June")


@pytest.mark.parametrize("through_parquet", [False, True])
def test_a_frame_is_typed_for_neo4j(tmp_path, through_parquet):
    frame = pd.DataFrame(
        {
            "From": [9007199254740993, 2],
            "To": [2.0, 3.5],
            "n": pd.array([1, None], "Int32"),
            "x": np.array([0.5, np.nan], np.float32),
            "kind": pd.Categorical(["007", None]),
            "day": pd.to_datetime(["2020-01-02", None]),
            "tags": [["a", None], []],
        },
        index=[5, 9],
    )
    frame.to_parquet(tmp_path / "ties")
    network = read(tmp_path / "ties" if through_parquet else frame)
    assert ties_of(network) == [("9007199254740993", "2"), ("2", "3.5")]
    assert rows_of(network) == {
        "n": [1, None],
        "x": [0.5, None],
        "kind": ["007", None],
        "day": ["2020-01-02T00:00:00", None],
        "tags": [["a"], []],
    }


def test_frames_of_other_shapes():
    mixed = pd.DataFrame([[9007199254740993, " a"], [1.0, 1]], dtype=object)
    assert ties_of(read(mixed)) == [("9007199254740993", " a"), ("1", "1")]
    counted = pd.DataFrame(TIES * 2, columns=["source", "target"]).value_counts().to_frame()
    assert sorted(ties_of(read(counted))) == sorted(TIES)
    with pytest.raises(InputError, match="row 2: the id in column 'target' is missing"):
        read(pd.DataFrame({"source": [1, 2], "target": [2, None]}))
    with pytest.raises(InputError, match="has no ties"):
        read(pd.DataFrame())


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_networkx_graph(kind):
    graph = kind([(1, (2, 3), {"w": np.int8(2), "mix": [1, "a"], "big": 2**70, "d": {"k": 1}})])
    graph.add_node("alone", age=3)
    network = read(graph)
    assert ties_of(network) == [("1", "(2, 3)")]
    assert rows_of(network) == {
        "w": [2],
        "mix": [["1", "a"]],
        "big": [str(2**70)],
        "d": ['{"k": 1}'],
    }
    assert attribute_of(network, "age") == {"1": None, "(2, 3)": None, "alone": 3}


def test_two_nodes_are_never_merged():
    with pytest.raises(InputError, match="two nodes whose id is '1'"):
        read(nx.Graph([(1, "1")]))
