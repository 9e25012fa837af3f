"""The paper's Table 1."""

from typing import Unpack

import pandas as pd

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.api.sources import read_network
from stc_neo4j.evaluation.statistics import network_statistics


def stats(source: Source, **options: Unpack[SourceOptions]) -> pd.DataFrame:
    """One row with the size of the network and the shape of its communities.

    The columns after `communities` describe their *pieces*: the connected sets of two or more
    members that a labeling must keep connected. With no piece, means and extremes are missing.

    >>> import networkx as nx
    >>> table = stats(nx.karate_club_graph(), community_property="club")
    >>> table[["nodes", "ties", "pieces", "inner_ties", "mean_size"]]
       nodes  ties  pieces  inner_ties  mean_size
    0     34    78       2          67       17.0
    """
    return network_statistics(read_network(source, options, needs_communities=False))
