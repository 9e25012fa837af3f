"""What the report's tables and network view hold. Each has a limit, and so the page has one."""

from typing import Any

import numpy as np

from stc_neo4j.core.arrays import WEAK, Flags, Longs, Texts
from stc_neo4j.core.graph import degrees
from stc_neo4j.core.groups import owners
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.pictures.layout import bend
from stc_neo4j.pictures.scene import (
    COLOURS,
    build_scene,
    caption,
    colour_scene,
    leading_communities,
)

MOST_COMMUNITIES = 30_000

_MOST_MEMBERSHIPS = 300_000
_PEOPLE = 10
_NAME_LENGTH = 100


def worst_people(
    labeling: Labeling, part: Flags, names: Texts, violations: Longs
) -> list[dict[str, Any]]:
    network = labeling.network
    worst = np.lexsort((network.id_rank, -violations))[:_PEOPLE]
    strong, weak = (degrees(network.graph, m) for m in (labeling.strong, labeling.codes == WEAK))
    memberships = np.bincount(network.communities.member, minlength=network.node_count)
    return [
        {
            "name": caption(str(names[node]), _NAME_LENGTH),
            "violations": violations[node],
            "strong": strong[node],
            "weak": weak[node],
            "communities": memberships[node],
            "place": np.count_nonzero(part[:node]) if part[node] else None,
        }
        for node in worst[violations[worst] > 0]
    ]


def community_table(labeling: Labeling, part: Flags) -> dict[str, list[Any]]:
    """Columns, with broken communities first and then the largest.

    `drawn` lists each one's members by their place in the view, until there are too many.
    """
    communities, strong = labeling.network.communities, labeling.strong
    pieces, count = communities.pieces, len(communities.names)

    def ties_inside(marked: Flags) -> Longs:
        of_links = owners(pieces.first_link)[marked[pieces.link_tie]]
        by_piece = np.bincount(of_links, minlength=len(pieces.first_link) - 1)
        sums = np.bincount(communities.use_community, by_piece[communities.use_piece], count)
        return sums.astype(np.int64)

    size, broken = np.diff(communities.first_member), communities.broken(strong)
    rows = np.lexsort((-size, ~broken))[:MOST_COMMUNITIES]
    piece_size = np.diff(pieces.first_seat)[communities.use_piece]
    whole = np.zeros(count, np.int8)
    whole[communities.use_community[piece_size == size[communities.use_community]]] = 1
    place = np.cumsum(part) - 1
    drawn, room = [], _MOST_MEMBERSHIPS
    for members in map(communities.members, rows):
        places = place[members[part[members]]].tolist()
        room -= len(places)
        drawn.append(places if room >= 0 else [])
    return {
        "name": [caption(name, _NAME_LENGTH) for name in communities.names[rows].tolist()],
        "members": size[rows].tolist(),
        "ties": ties_inside(np.ones_like(strong))[rows].tolist(),
        "strong": ties_inside(strong)[rows].tolist(),
        "pieces": np.bincount(communities.use_community, minlength=count)[rows].tolist(),
        "whole": whole[rows].tolist(),
        "broken": broken[rows].astype(int).tolist(),
        "drawn": drawn,
    }


def network_view(
    labeling: Labeling, part: Flags, names: Texts, violations: Longs
) -> dict[str, Any]:
    """Columns for the drawn nodes and ties. A node's counts are those in the whole network."""
    network = labeling.network
    scene = build_scene(network, part, [labeling.strong])
    colouring = colour_scene(network, scene, leading_communities(network, part))
    keys = network.communities.names[colouring.communities].tolist()
    x, y = scene.positions.round(4).T
    return {
        "bend": bend(len(scene.ties)),
        "colours": COLOURS,
        "keys": [caption(name, _NAME_LENGTH) for name in keys],
        "names": [caption(name, _NAME_LENGTH) for name in names[scene.nodes].tolist()],
        "x": x.tolist(),
        "y": y.tolist(),
        "nodeColour": colouring.nodes.tolist(),
        "strong": degrees(network.graph, labeling.strong)[scene.nodes].tolist(),
        "weak": degrees(network.graph, labeling.codes == WEAK)[scene.nodes].tolist(),
        "violations": violations[scene.nodes].tolist(),
        "from": scene.ends[:, 0].tolist(),
        "to": scene.ends[:, 1].tolist(),
        "label": labeling.codes[scene.ties].tolist(),
        "tieColour": colouring.ties.tolist(),
    }
