"""A result in the caller's own terms, and as a source."""

import igraph
import networkx as nx
import pandas as pd
import pytest

import stc_neo4j
from tests.networks import karate, strong_in


def strong_edges(graph):
    return {frozenset(edge[:2]) for edge in graph.edges(data="strength") if edge[2] == "strong"}


@pytest.fixture
def club():
    return stc_neo4j.label(nx.karate_club_graph(), community_property="club", score=True)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_comes_back_as_it_was_with_its_labels(kind):
    graph = kind(name="ours")
    graph.add_node("alone", age=3)
    graph.add_edges_from([((0, 1), 2.5), (2.5, (0, 1)), (2.5, "c"), ("c", "c")], met=[1, 2])
    before = graph.copy()
    labeled = stc_neo4j.label(graph, members=[[(0, 1), 2.5]], minimal=True).to_networkx()
    assert nx.utils.graphs_equal(graph, before)
    assert type(labeled) is kind
    for u, v, data in labeled.edges(data=True):
        assert data.pop("strength", None) == (
            None if u == v else "weak" if "c" in (u, v) else "strong"
        )
    assert nx.utils.graphs_equal(labeled, before)


def test_a_graph_that_changed_since_gets_no_wrong_label():
    graph, clubs = karate()
    result = stc_neo4j.label(graph, members=clubs)
    graph.remove_node(0)
    graph.add_edges_from([(1, 33), (1, "new")])
    labeled = result.to_networkx()
    assert strong_edges(labeled) == {tie for tie in strong_in(result) if 0 not in tie}
    assert labeled.edges[1, 33] == labeled.edges[1, "new"] == {}


def test_every_kind_of_object_gives_the_same_labels_under_its_own_keys(club):
    graph, clubs = karate()
    frame = nx.to_pandas_edgelist(graph)[["weight", "target", "source"]]
    for ties in (
        frame,
        list(graph.edges()),
        iter(graph.edges()),
        igraph.Graph(list(graph.edges())),
    ):
        result = stc_neo4j.label(ties, members=dict(graph.nodes(data="club")))
        assert strong_edges(result.to_networkx()) == strong_in(club)
        rows = result.to_rows()
        strong = rows[rows.strength == "strong"]
        assert set(map(frozenset, zip(strong.source, strong.target, strict=True))) == strong_in(
            club
        )
    assert stc_neo4j.label(frame, members=clubs).to_networkx().edges[0, 1]["weight"] == 4


def test_a_frame_comes_back_row_for_row():
    frame = pd.DataFrame(
        {"from": [2, 1, 2, 3], "to": [1, 2, 3, 3], "weight": [1, 2, 4, 8]}, index=[9, 9, 4, 1]
    )
    before = frame.copy()
    result = stc_neo4j.label(frame, members={"team": [1, 2]}, confidence=2)
    pd.testing.assert_frame_equal(frame, before)
    frame["to"] = 0
    rows = result.to_rows()
    pd.testing.assert_frame_equal(rows[list(before)], before)
    assert rows.strength.fillna("none").tolist() == ["strong", "strong", "weak", "none"]
    assert rows.confidence.fillna(-1).tolist() == [1, 1, 0, -1]
    assert result.to_networkx().edges[1, 2] == {"weight": 3, "strength": "strong", "confidence": 1}


def test_a_notebook_shows_a_table_and_a_figure():
    result = stc_neo4j.label([("<script>", "b"), ("b", "c")], whole_graph=True)
    page = result._repr_html_()
    assert "Violations" in page
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert result.plot(egos="b")._repr_png_().startswith(b"\x89PNG")


def test_a_result_is_a_source(tmp_path):
    graph, clubs = karate()
    result = stc_neo4j.label(graph, members=clubs, method="angluin", score=True)
    checked = stc_neo4j.check(result)
    assert checked.summary["valid"]
    assert checked.summary["method"] == "angluin"
    pd.testing.assert_frame_equal(checked.to_pandas(), result.to_pandas())
    assert strong_edges(checked.to_networkx()) == strong_in(result)
    for u, v in graph.edges(33):
        is_strong = stc_neo4j.explain(result, u, v)["strength"] == "strong"
        assert is_strong == (frozenset((u, v)) in strong_in(result))
    stc_neo4j.plot(result, tmp_path / "club.svg", name_property="club")
    assert "angluin" in (tmp_path / "club.svg").read_text(encoding="utf-8")
    stc_neo4j.report(result, tmp_path / "club.html", methods="sintos")
    assert "angluin" in (tmp_path / "club.html").read_text(encoding="utf-8")


def test_a_result_can_be_checked_against_other_communities(club):
    weak = next(edge for edge in karate()[0].edges() if frozenset(edge) not in strong_in(club))
    other = stc_neo4j.check(club, members={"pair": list(weak)})
    assert (other.summary["communities"], other.summary["broken_communities"]) == (1, 1)
    pd.testing.assert_frame_equal(other.to_pandas(), club.to_pandas())


def test_keep_continues_a_result():
    graph, clubs = karate()
    options = {"method": "weighted", "weight_property": "weight", "strong_share": 0.4, "seed": 3}
    first = stc_neo4j.label(graph, members=clubs, **options)
    again = stc_neo4j.label(first, keep=True)
    assert (again.summary["method"], again.summary["flipped"]) == ("weighted", 0)
