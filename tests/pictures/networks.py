"""Networks that both kinds of picture are tried on."""

import networkx as nx
import pandas as pd

ODD_NAMES = [
    "<b>Ann</b>",
    "</script><i>Bo</i>",
    "$5 and $\\bad{",
    "_Zoë & 'Co\"",
    "李雷",
    "مريم",
    "{{ 7 * 7 }}",
    "<!--",
]


def oddly_named():
    """A star, so that its middle has violations, with communities of the same names."""
    graph = nx.star_graph(ODD_NAMES)
    return graph, {name: [ODD_NAMES[0], name] for name in ODD_NAMES}


def stored_labels():
    """One violation at b, a tie with no label, and a community that the labels break."""
    rows = [("a", "b", "strong"), ("b", "c", "strong"), ("c", "d", "weak"), ("d", "e", None)]
    ties = pd.DataFrame(rows, columns=["source", "target", "strength"])
    return ties, {"whole": ["a", "b", "c"], "split": ["c", "d"]}


def too_large():
    graph = nx.barabasi_albert_graph(5_100, 2, seed=1)
    return graph, {f"circle {node}": [node, *graph[node]] for node in range(300)}
