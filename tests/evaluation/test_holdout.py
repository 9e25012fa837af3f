from statistics import mean, stdev

import networkx as nx
import pytest

from stc_neo4j import InputError, holdout
from stc_neo4j.evaluation.holdout import split_communities
from stc_neo4j.methods.contract import Settings
from stc_neo4j.methods.greedy import greedy
from tests import reference
from tests.networks import network_of, tie_set

GRAPH = nx.powerlaw_cluster_graph(60, 3, 0.5, seed=2)
CIRCLES = [sorted([node, *GRAPH[node]]) for node in range(20, 60, 3)]


def members_by_name(network):
    communities = network.communities
    return {
        name: set(map(int, network.ids[communities.members(at)]))
        for at, name in enumerate(communities.names)
    }


def test_scores_follow_the_papers_formulas():
    ties, scores = reference.ties_of(GRAPH), []
    for training, test in split_communities(network_of(GRAPH, CIRCLES), 4, seed=5):
        seen, hidden = members_by_name(training), members_by_name(test)
        assert len(seen) == len(hidden) == len(seen | hidden) / 2 == len(CIRCLES) / 2
        intra = {tie for tie in ties if any(tie <= members for members in hidden.values())}
        strong = tie_set(training, greedy(training, Settings(seed=5)).strong)
        weak, inter = ties - strong, ties - intra
        scores.append(
            {
                "weak_precision": len(weak & inter) / len(weak),
                "weak_recall": len(weak & inter) / len(inter),
                "strong_precision": len(strong & intra) / len(strong),
                "strong_recall": len(strong & intra) / len(intra),
                "base_rate": len(intra) / len(ties),
            }
        )
    expected = {"method": "greedy"}
    for name in scores[0]:
        values = [score[name] for score in scores]
        expected |= {name: mean(values), f"{name}_std": stdev(values)}
    table = holdout(GRAPH, members=CIRCLES, methods="greedy", splits=4, seed=5)
    assert table.to_dict("records") == [pytest.approx(expected)]


def test_only_the_seed_changes_the_splits():
    table = holdout(GRAPH, members=CIRCLES, splits=2)
    renamed = {f"other {at}": members for at, members in enumerate([[7], *CIRCLES[::-1]])}
    assert holdout(GRAPH, members=renamed, splits=2).equals(table)
    assert holdout(GRAPH, members=CIRCLES, splits=2, seed=1).base_rate[0] != table.base_rate[0]


def test_empty_denominators_are_missing():
    row = holdout(nx.complete_graph(4), members=[[0, 1], [2, 3]], splits=1).iloc[0]
    assert row.strong_recall == 1
    assert row[["weak_precision", "strong_recall_std"]].isna().all()


def test_needs_two_communities_and_a_split():
    with pytest.raises(InputError, match="two or more communities"):
        holdout(GRAPH, whole_graph=True)
    with pytest.raises(InputError, match="`splits`"):
        holdout(GRAPH, members=CIRCLES, splits=0)
