"""The paper's Table 2."""

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.api.sources import read_network
from stc_neo4j.choices import Method
from stc_neo4j.core.tie_values import tie_numbers
from stc_neo4j.evaluation import runs
from stc_neo4j.evaluation.comparison import compare_labelings
from stc_neo4j.evaluation.truth import Truth


def compare(
    source: Source,
    *,
    methods: Method | Sequence[Method] = runs.PAPERS_METHODS,
    truth_property: str | None = None,
    seed: int = 0,
    time_limit: float = 60.0,
    **options: Unpack[SourceOptions],
) -> pd.DataFrame:
    """Run each method, store nothing, and return a row for each. Ratios are to the first.

    `truth_property` names a measured strength of the ties, which no method sees. It adds the
    share of the strong ties that are in its top fifth, beside the same share of all ties and of
    as many ties picked by Jaccard overlap. A figure with an empty denominator is NaN.

    >>> import networkx as nx
    >>> table = compare(nx.star_graph(3), whole_graph=True)
    >>> table[["method", "strong", "violations", "mean_components"]]
        method  strong  violations  mean_components
    0   greedy       3           3              1.0
    1  angluin       3           3              1.0
    2   sintos       1           0              3.0
    """
    names, settings = runs.method_names(methods), runs.run_settings(seed, time_limit)
    properties = [] if truth_property is None else [truth_property]
    network = read_network(
        source, options, tie_properties=properties, needs_communities=runs.need_communities(names)
    )
    truth = None
    if truth_property is not None:
        truth = Truth(network, tie_numbers(network, truth_property, "--truth-property"))
    return compare_labelings(network, runs.run_methods(network, names, settings), truth)
