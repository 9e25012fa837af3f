"""`stc explain` as a function."""

from collections.abc import Hashable
from typing import Unpack

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.api.sources import read_labeling
from stc_neo4j.core.arrays import as_text
from stc_neo4j.evaluation.explanation import Explanation, explain_tie


def explain(
    source: Source, one: Hashable, other: Hashable, **options: Unpack[SourceOptions]
) -> Explanation:
    """Tell why the tie between two ids is strong or weak, and what it would take to flip it.

    It explains the stored labels, or greedy's if no tie has one, and changes nothing.

    >>> import networkx as nx
    >>> graph = nx.Graph([("ann", "bob"), ("bob", "cat")])
    >>> why = explain(graph, "ann", "bob", members={"choir": ["ann", "bob", "cat"]})
    >>> why["strength"], why["splits"]
    ('strong', [{'community': 'choir', 'parts': [['ann'], ['bob', 'cat']]}])
    >>> why["flip"] is None
    True
    """
    labeled = read_labeling(source, options)
    return explain_tie(labeled.labeling, as_text(one), as_text(other), labeled.method, labeled.pins)
