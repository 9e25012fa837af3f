from itertools import combinations
from math import nan
from statistics import mean

import networkx as nx
import numpy as np
import pytest

from stc_neo4j import InputError, compare
from stc_neo4j.evaluation.comparison import compare_labelings
from stc_neo4j.evaluation.people import violations_per_node
from stc_neo4j.evaluation.truth import Truth, precision_at, top_threshold
from tests import reference
from tests.networks import karate, network_of, random_case, tie_list, tie_set


def count_parts(piece, strong):
    inside = nx.empty_graph(piece)
    inside.add_edges_from(tuple(tie) for tie in strong if tie <= piece)
    return nx.number_connected_components(inside)


def test_every_column_follows_its_definition():
    for seed in range(20):
        graph, communities = random_case(seed, 20, 40, 4)
        communities += [list(graph), list(graph)]
        network = network_of(graph, communities)
        marks = np.random.default_rng(seed).random(network.tie_count) < 0.5
        table = compare_labelings(network, [("all", np.ones_like(marks)), ("some", marks)])
        strong = tie_set(network, marks)
        violations = reference.violations(graph, strong)
        violation_share = violations / len(reference.open_wedges(graph))
        pieces = reference.pieces(graph, communities)
        broken = [not reference.is_valid(graph, [members], strong) for members in communities]
        assert table.to_dict("records")[1] == pytest.approx(
            {
                "method": "some",
                "strong": len(strong),
                "violations": violations,
                "broken_communities": sum(broken),
                "violation_share": violation_share,
                "strong_share": marks.mean(),
                "mean_components": mean(count_parts(piece, strong) for piece in pieces),
                "violation_ratio": violation_share,
                "strong_ratio": marks.mean(),
            }
        )


def test_violations_are_counted_at_their_middle():
    for seed in range(20):
        graph, _ = random_case(seed, 12, 40)
        network = network_of(graph)
        marks = np.random.default_rng(seed).random(network.tie_count) < 0.6
        strong = tie_set(network, marks)
        middles = [min(a & b) for a, b in reference.open_wedges(graph) if {a, b} <= strong]
        expected = [middles.count(int(node)) for node in network.ids]
        assert violations_per_node(network, marks).tolist() == expected


def test_methods_come_once_each_in_the_order_given():
    graph, clubs = karate()
    table = compare(graph, members=clubs, methods=["sintos", "greedy", "sintos"])
    assert table.method.tolist() == ["sintos", "greedy"]
    assert table.broken_communities.tolist() == [2, 0]
    assert table.violation_ratio.isna().all()


def test_sintos_alone_needs_no_communities():
    assert compare(nx.path_graph(3), methods="sintos").mean_components.isna().all()
    with pytest.raises(InputError, match="No communities"):
        compare(nx.path_graph(3))


def test_no_method_sees_the_truth():
    graph, clubs = karate()
    blind = compare(graph, members=clubs)
    scored = compare(graph, members=clubs, truth_property="weight")
    assert scored[blind.columns].equals(blind)
    top = [weight >= 4 for *_, weight in graph.edges(data="weight")]
    assert scored.truth_base_rate.tolist() == pytest.approx([mean(top)] * 3)


def test_ties_without_a_value_count_nowhere():
    # Overlap is highest on 0-1, lower on 0-2 and 1-2, and none on the tail.
    network = network_of(nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5)]))
    values = {(0, 1): 1, (0, 2): 9, (1, 2): 2, (2, 3): 3, (3, 4): 4, (4, 5): nan}
    ties = [tuple(sorted(tie)) for tie in tie_list(network)]
    truth = Truth(network, np.array([values[tie] for tie in ties]))
    strong = np.array([tie in [(0, 2), (3, 4), (4, 5)] for tie in ties])
    assert truth.agreement(strong) == pytest.approx(
        {"truth_precision": 1 / 2, "truth_base_rate": 1 / 5, "jaccard_precision": 1 / 4}
    )
    assert np.isnan(truth.agreement(np.zeros(6, bool))["truth_precision"])


@pytest.mark.parametrize(
    ("counts", "least"), [({0: 50, 1: 50}, 1), ({1: 78, 2: 21, 3: 1}, 2), ({7: 4}, 7)]
)
def test_the_top_is_as_near_a_fifth_as_equal_values_allow(counts, least):
    assert top_threshold(np.repeat(list(counts), list(counts.values()))) == least


def test_precision_is_the_mean_over_all_best_choices():
    rng = np.random.default_rng(0)
    for count in range(1, 9):
        scores, wanted = rng.integers(3, size=8), rng.random(8) < 0.5
        best = np.sort(scores)[-count:].sum()
        choices = [list(c) for c in combinations(range(8), count) if scores[list(c)].sum() == best]
        expected = np.mean([wanted[choice].mean() for choice in choices])
        assert precision_at(scores, wanted, count) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"methods": ["gredy"]}, "no method 'gredy'"),
        ({"methods": []}, "`methods`"),
        ({"time_limit": nan}, "`time_limit`"),
        ({"truth_property": "wieght"}, "wieght"),
    ],
)
def test_bad_options_are_named(keywords, message):
    with pytest.raises(InputError, match=message):
        compare(karate()[0], whole_graph=True, **keywords)
