"""Neighbourhood overlap: the usual guess at a tie's strength, and so the one to beat."""

import numpy as np

from stc_neo4j.core.arrays import Floats
from stc_neo4j.core.graph import degrees
from stc_neo4j.core.network import Network


def jaccard(network: Network) -> Floats:
    """For each tie, its ends' common neighbours over the neighbours of either, from 0 to below 1.

    Each end counts as a neighbour of the other, as in networkx's `jaccard_coefficient`.
    """
    graph, common = network.graph, network.triangles
    degree = degrees(graph).astype(np.float64)
    score: Floats = common / (degree[graph.low] + degree[graph.high] - common)
    return score
