"""A part of a network made ready to draw: what a figure and the page have in common."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stc_neo4j.core.arrays import Flags, Floats, Indices, Longs
from stc_neo4j.core.groups import owners
from stc_neo4j.core.network import Network
from stc_neo4j.pictures.layout import layout

# After Okabe and Ito, and Paul Tol, whose colours stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#aa4499", "#e69f00", "#332288", "#56b4e9", "#882255")
PLAIN = -1
"""The colour of a node or tie that is in none of the coloured communities."""

# Control codes, marks that reverse the direction of text, and characters that XML cannot hold.
_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Scene:
    """The drawn nodes and ties, and where the nodes go."""

    nodes: Longs
    """The numbers of the drawn nodes, in rising order, which `positions` follows."""
    ties: Longs
    ends: Indices
    """A row for each drawn tie, with two positions in `nodes`."""
    positions: Floats


def build_scene(network: Network, part: Flags, labelings: Sequence[Flags]) -> Scene:
    """Lay out a part of a network, once for all labelings so that they can be compared."""
    graph = network.graph
    nodes, ties = np.flatnonzero(part), np.flatnonzero(part[graph.low] & part[graph.high])
    place = np.cumsum(part, dtype=np.int32) - 1
    ends = np.column_stack([place[graph.low[ties]], place[graph.high[ties]]])
    strength = np.mean([strong[ties] for strong in labelings], axis=0)
    return Scene(nodes, ties, ends, layout(len(nodes), ends, strength))


@dataclass(frozen=True)
class Colouring:
    """The colours of a scene's nodes and ties, as positions in COLOURS."""

    communities: list[int]
    """The community that each colour stands for."""
    nodes: Longs
    """The colour of each drawn node, or PLAIN."""
    ties: Longs


def colour_scene(network: Network, scene: Scene, communities: Sequence[int]) -> Colouring:
    """A node or a tie gets the colour of the first of these communities that holds it."""
    nodes, ties = np.full(len(scene.nodes), PLAIN), np.full(len(scene.ties), PLAIN)
    for colour, community in reversed(list(enumerate(communities))):
        inside = np.isin(scene.nodes, network.communities.members(community))
        nodes[inside] = colour
        ties[inside[scene.ends].all(axis=1)] = colour
    return Colouring(list(communities), nodes, ties)


def leading_communities(network: Network, part: Flags) -> list[int]:
    """Choose a community for each colour: in turn, the one that colours the most new people."""
    communities = network.communities
    owner, plain = owners(communities.first_member), part.copy()
    chosen: list[int] = []
    while len(chosen) < len(COLOURS) and plain[communities.member].any():
        chosen.append(int(np.bincount(owner[plain[communities.member]]).argmax()))
        plain[communities.members(chosen[-1])] = False
    return chosen


def caption(text: str, limit: int) -> str:
    r"""One line of at most `limit` characters, none of them invisible.

    >>> caption("two\nlines", 20), caption("Bartholomew", 6)
    ('two\\nlines', 'Barth…')
    """
    text = _UNSEEN.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
    return text if len(text) <= limit else text[: limit - 1] + "…"
