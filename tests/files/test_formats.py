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


def test_graphml_attributes_of_any_kind_never_stop_a_read(save):
    text = """<graphml><graph>
        <edge source="a" target="b"><data key="w">NaN</data><data key="weight">0x1.8p+1</data>
        </edge>
        <node id="b"><data key="n">many</data><data key="v">x, y</data><data key="l">["p"]</data>
        <data key="d"><y:ShapeNode><y:NodeLabel>Bo<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>
        </node><node id="a"><data key="n"> 2 </data><data key="new">z</data></node></graph>
        <key id="w" for="edge" attr.type="double"/><key id="weight" for="edge" attr.type="float"/>
        <key id="n" for="node" attr.type="int"/><key id="v" for="node" attr.type="vector_string"/>
        <key id="l" for="node" attr.type="string" attr.list="string"/>
        <key id="d" for="node" yfiles.type="nodegraphics"/></graphml>"""
    network = read(save(text))
    assert (ties_of(network), rows_of(network)) == ([("a", "b")], {"w": [None], "weight": [3.0]})
    assert {name: column.tolist() for name, column in network.node_columns.items()} == {
        "n": ["many", 2],
        "v": [["x", "y"], None],
        "l": [["p"], None],
        "label": ["Bo", None],
        "new": [None, "z"],
    }


def test_a_dynamic_gexf_is_all_that_it_ever_held(save):
    text = """<gexf><graph mode="dynamic"><attributes class="node">
        <attribute id="0" title="club" type="string"/></attributes><nodes><node id="a"><attvalues>
        <attvalue for="0" value="x" end="1"/><attvalue for="0" value="y" start="1"/></attvalues>
        </node><node id="b"/></nodes><edges><edge source="a" target="b"><attvalues>
        <attvalue for="weight" value="2" end="1"/><attvalue for="weight" value="3" start="1"/>
        </attvalues></edge></edges></graph></gexf>"""
    network = read(save(text), community_property="club")
    assert (groups_of(network), rows_of(network)) == ({"x": {"a"}, "y": {"a"}}, {"weight": [5.0]})


def test_a_pajek_project_gives_its_networks_and_partitions_by_name(save):
    vertices = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
    networks = f"*Network like\n{vertices}*Edges\n1 2\n*Network hate\n{vertices}*Arcs\n3 1\n"
    path = save(
        networks
        + "*Partition club\n*Vertices 3\n1\n2\n9999998\n*Vector age\n*Vertices 3\n1.5\n2\n3\n"
    )
    with pytest.raises(InputError, match=r"'like', 'hate'. Name one with --sheet"):
        read(path)
    network = read(path, path, sheet="hate")
    assert (ties_of(network), groups_of(network)) == ([("c", "a")], {"1": {"a"}, "2": {"b"}})
    assert attribute_of(network, "age") == {"a": 1.5, "b": 2, "c": 3}


@pytest.mark.parametrize(
    ("content", "options", "ties", "weights"),
    [
        ("DL N = 3\nData:\n0 1 2\n1 0 0 2\n0 0\n", {}, "12 13", [1, 2]),
        (
            "dl n=3 format=lowerhalf diagonal absent\nlabels:\na,b,c\ndata:\n1\n0 2",
            {},
            "ba cb",
            [1, 2],
        ),
        ("dl n=2\nlabels embedded\ndata:\nb a\na 5 0\nb 0 0\n", {}, "ab", [5]),
        ("dl n=3 format=nodelist1\nlabels embedded:\ndata:\na b c\nB c\n", {}, "ab ac bc", None),
        (
            'DL\nN=2 NM=2\nLEVEL LABELS:\n"like"\n"hate"\nDATA:\n0 1 1 0\n0 0 3 0',
            {"sheet": "hate"},
            "21",
            [3],
        ),
        ("dl n=3 nm=2 format=el1 data:\n1 2\n!\n2 3 4\n", {"sheet": "2"}, "23", [4]),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
            {},
            "ba",
            None,
        ),
        (
            '{"elements": {"edges": [{"data": {"source": "a", "target": "b", "weight": 2}}]}}',
            {},
            "ab",
            [2],
        ),
        (
            '{"type": "node", "id": "0", "properties": {"id": 7, "name": "a"}}\n'
            '{"type": "node", "id": "1", "properties": {"name": "b"}}\n'
            '{"type": "relationship", "start": {"id": "0"}, "end": {"id": "1"}}\n',
            {"node_column": "name"},
            "ab",
            None,
        ),
        (
            "_id,_labels,name,weight,_start,_end,_type,weight\n0,:P,a,70,,,,\n1,:P:Q,b,,,,,\n,,,,1,0,K,5\n",
            {"node_column": "name"},
            "ba",
            [5],
        ),
        ("*Vertices 2\n*Matrix\n0 3\n3 0\n", {}, "12", [3]),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n3\n3\n0\n", {}, "12", [3]),
    ],
)
def test_other_programs_formats(save, caplog, content, options, ties, weights):
    network = read(save(content), **options)
    assert " ".join(a + b for a, b in ties_of(network)) == ties
    assert (rows_of(network).get("weight"), caplog.text) == (weights, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("// note\ndigraph G {\n a -> b;\n}\n", "DOT format"),
        ("nodedef>name VARCHAR\na\n", "GDF format"),
        ("*node data\nID\na\n", "VNA format"),
        ("#x.py\na 1\nb {}\n", "multiline adjacency"),
        (b"SQLite format 3\0", "SQLite database"),
        ("dl nr=2, nc=3\ndata:\n1 0 1\n0 1 1\n", "two kinds of node"),
        ("dl n=3\ndata:\n0 1 1\n1 0 0\n", "6 values .* calls for 9"),
        ("dl n=2 format=blockmatrix\ndata:\nrows 1\n", "format 'blockmatrix'"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1", "closing bracket is still missing"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 1\n3 1\n", "--format text"),
    ],
)
def test_what_cannot_be_read_is_refused_by_its_name(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))
