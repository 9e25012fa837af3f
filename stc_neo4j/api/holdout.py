"""The paper's Tables 3 to 5."""

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from stc_neo4j.api.function_options import ExperimentOptions
from stc_neo4j.api.public import public
from stc_neo4j.api.result import AnySource
from stc_neo4j.errors import InputError
from stc_neo4j.evaluation.holdout import hold_out
from stc_neo4j.methods.recipe import Recipe
from stc_neo4j.sources.opening import open_source
from stc_neo4j.sources.reading import read_network


@public
def holdout(
    source: AnySource,
    *,
    methods: str | Sequence[str] | None = None,
    splits: int = 10,
    **options: Unpack[ExperimentOptions],
) -> pd.DataFrame:
    """Hide half of the communities, and score how well each method's labels predict them.

    Strong ties should lie inside a hidden community, and weak ties should not.

    Parameters
    ----------
    {source}
    {methods}
    splits : int, default 10
        How many random halves to average over. They follow from `seed`.

    Returns
    -------
    DataFrame
        A row for each method, with the mean of each score over the splits, and in ``..._std`` its
        standard deviation. A split where a score's denominator is 0 is left out of that score.

    {raises}

    Examples
    --------
    >>> import networkx as nx, stc_neo4j as stc
    >>> table = stc.holdout(nx.karate_club_graph(), community_property="club", methods="angluin")
    >>> table[["method", "strong_precision"]]  # It never reaches into the hidden club.
        method  strong_precision
    0  angluin               0.0
    """
    if splits < 1:
        raise InputError(f"--splits must be 1 or more, not {splits}.")
    given = Recipe.of(options)
    recipes = given.for_each(methods)
    network = read_network(open_source(source, options, "model or run", given.seed), recipes)
    return hold_out(network, recipes, splits, given.seed or 0)
