import networkx as nx
import pytest

from stc_neo4j.evaluation.overlap import jaccard
from tests.networks import network_of, random_case, tie_list


def test_agrees_with_networkx():
    for seed in range(10):
        graph, _ = random_case(seed, 20, 60)
        network = network_of(graph)
        expected = nx.jaccard_coefficient(graph, [tuple(tie) for tie in tie_list(network)])
        assert jaccard(network) == pytest.approx([score for _, _, score in expected])
