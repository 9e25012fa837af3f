"""The paper's Tables 3 to 5."""

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.api.sources import read_network
from stc_neo4j.choices import Method
from stc_neo4j.errors import InputError
from stc_neo4j.evaluation.holdout import hold_out
from stc_neo4j.evaluation.runs import PAPERS_METHODS, method_names, run_settings


def holdout(
    source: Source,
    *,
    methods: Method | Sequence[Method] = PAPERS_METHODS,
    splits: int = 10,
    seed: int = 0,
    time_limit: float = 60.0,
    **options: Unpack[SourceOptions],
) -> pd.DataFrame:
    """Hide half of the communities, and score how well each method's labels predict them.

    Strong ties should lie inside a hidden community, and weak ties should not. Each method gets
    a row with the mean of each score over the splits, and in `..._std` its standard deviation.
    A split where a score has an empty denominator is left out of it; with none left it is NaN.

    >>> import networkx as nx
    >>> table = holdout(nx.karate_club_graph(), community_property="club", methods="angluin")
    >>> table[["method", "strong_precision"]]  # It never reaches into the hidden club.
        method  strong_precision
    0  angluin               0.0
    """
    if splits < 1:
        raise InputError(f"--splits must be 1 or more, not {splits}.")
    names, settings = method_names(methods), run_settings(seed, time_limit)
    network = read_network(source, options, needs_communities=False)
    return hold_out(network, names, splits, settings)
