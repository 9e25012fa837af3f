"""Whether a tie can be weakened without splitting a community, as ties are weakened one by one.

Each piece keeps a spanning tree of its strong links. A *spare* link, outside the tree, can always
go. A *tree* link can go if a spare one joins the two sides that it leaves. Both sides are searched
in turn, so the search ends at the first such link or when the smaller side is used up. In that
case the link is a bridge for good, and no later search crosses it: failed searches cost
O(log n) visits to a node in all.
"""

from typing import NamedTuple

import numpy as np

from stc_neo4j.core.arrays import Codes, Flags, Indices
from stc_neo4j.core.graph import stable_order
from stc_neo4j.core.groups import Groups, TieLinks, join, links_by_tie
from stc_neo4j.core.jit import kernel, step
from stc_neo4j.methods import link_cut
from stc_neo4j.methods.link_cut import NONE

_SPARE, _TREE, _GONE = 0, 1, 2
# Columns of Forest.ends, of Forest.seats after the two list heads, and of Forest.searches.
_SEAT, _NEXT, _PREVIOUS = 0, 1, 2
_SEEN = 2
_READ, _WRITE, _END = 0, 1, 2


class Forest(NamedTuple):
    """Link k has the ends 2k and 2k + 1. A seat lists its spare ends and its tree ends apart."""

    tie_links: TieLinks
    role: Codes
    ends: Indices
    seats: Indices
    trees: Indices
    found: Indices
    """For each side of the running search, the seats that it has reached."""
    searches: Indices
    """For each side, how far it has read and written `found`, and its next end."""


def build_forest(pieces: Groups, strong: Flags, risk: Indices) -> Forest:
    """Span each piece by the strong ties with the least `risk` of being weakened."""
    seat_count, link_count = len(pieces.seat_node), len(pieces.link_tie)
    ends = np.empty((2 * link_count, 3), np.int32)
    ends[0::2, _SEAT], ends[1::2, _SEAT] = pieces.link_low, pieces.link_high
    forest = Forest(
        tie_links=links_by_tie(pieces, len(strong)),
        role=np.where(strong[pieces.link_tie], _SPARE, _GONE).astype(np.int8),
        ends=ends,
        seats=np.full((seat_count, 3), NONE, np.int32),
        trees=link_cut.single_nodes(seat_count),
        found=np.empty((2, int(np.diff(pieces.first_seat).max(initial=0))), np.int32),
        searches=np.zeros((2, 3), np.int32),
    )
    _span(forest, stable_order(risk[pieces.link_tie]), np.arange(seat_count, dtype=np.int32))
    return forest


@step
def release(forest: Forest, tie: int) -> bool:
    """Take a tie out of all its pieces, unless one of them needs it."""
    first, end = forest.tie_links.first[tie], forest.tie_links.first[tie + 1]
    for at in range(first, end):
        link = forest.tie_links.link[at]
        if forest.role[link] == _TREE and not _replace(forest, link):
            return False
    for at in range(first, end):
        _set_role(forest, forest.tie_links.link[at], _GONE)
    return True


@step
def _replace(forest: Forest, link: int) -> bool:
    """Swap a tree link for a spare one. If there is none, drop it from the searches."""
    _set_role(forest, link, _GONE)
    one, other = forest.ends[2 * link, _SEAT], forest.ends[2 * link + 1, _SEAT]
    if _is_alone(forest, one) or _is_alone(forest, other):
        return False  # An edge to a dead end does no harm in the link-cut trees.
    root = link_cut.cut(forest.trees, one, other)
    end = _find_crossing(forest, link, root, other if root == one else one)
    if end == NONE:
        return False
    link_cut.link(forest.trees, forest.ends[end, _SEAT], forest.ends[end ^ 1, _SEAT])
    _set_role(forest, end >> 1, _TREE)
    _set_role(forest, link, _SPARE)
    return True


@step
def _find_crossing(forest: Forest, link: int, root: int, rest: int) -> int:
    """The end, in the tree of `root`, of a spare link to the tree of `rest`; or NONE.

    A link is searched for once, so 2 * link + side marks the seats that a side has seen.
    """
    searches, seats = forest.searches, forest.seats
    for side, start in ((0, root), (1, rest)):
        forest.found[side, 0] = start
        seats[start, _SEEN] = 2 * link + side
        searches[side, _READ], searches[side, _WRITE], searches[side, _END] = 0, 1, NONE
    side = 1
    while True:
        side ^= 1
        while searches[side, _END] == NONE:
            # Each seat is read twice: for its spare links, then for its tree links.
            at, role = divmod(searches[side, _READ], 2)
            if at == searches[side, _WRITE]:
                return NONE
            searches[side, _END] = seats[forest.found[side, at], role]
            searches[side, _READ] += 1
        end = searches[side, _END]
        searches[side, _END] = forest.ends[end, _NEXT]
        far = forest.ends[end ^ 1, _SEAT]
        if seats[far, _SEEN] == 2 * link + side:
            continue
        if forest.role[end >> 1] == _TREE:
            seats[far, _SEEN] = 2 * link + side
            forest.found[side, searches[side, _WRITE]] = far
            searches[side, _WRITE] += 1
        elif seats[far, _SEEN] == 2 * link + 1 - side or (
            (link_cut.find_root(forest.trees, far) == root) == (side == 1)
        ):
            return int(end ^ side)


@step
def _is_alone(forest: Forest, seat: int) -> bool:
    return bool(forest.seats[seat, _SPARE] == NONE and forest.seats[seat, _TREE] == NONE)


@step
def _set_role(forest: Forest, link: int, role: int) -> None:
    ends, seats, old_role = forest.ends, forest.seats, forest.role[link]
    forest.role[link] = role
    for end in range(2 * link, 2 * link + 2):
        seat = ends[end, _SEAT]
        if old_role != _GONE:
            previous, following = ends[end, _PREVIOUS], ends[end, _NEXT]
            if previous == NONE:
                seats[seat, old_role] = following
            else:
                ends[previous, _NEXT] = following
            if following != NONE:
                ends[following, _PREVIOUS] = previous
        if role != _GONE:
            following = seats[seat, role]
            ends[end, _PREVIOUS], ends[end, _NEXT] = NONE, following
            if following != NONE:
                ends[following, _PREVIOUS] = end
            seats[seat, role] = end


@kernel
def _span(forest: Forest, order: Indices, leader: Indices) -> None:
    """Kruskal's algorithm, then each tree is hung from its first seat."""
    for link in order:
        if forest.role[link] == _SPARE:
            forest.role[link] = _GONE
            apart = join(leader, forest.ends[2 * link, _SEAT], forest.ends[2 * link + 1, _SEAT])
            _set_role(forest, link, _TREE if apart else _SPARE)
    for root in range(len(leader)):
        if leader[root] != root:
            continue
        forest.found[0, 0], read, write = root, 0, 1
        while read < write:
            seat = forest.found[0, read]
            read += 1
            end = forest.seats[seat, _TREE]
            while end != NONE:
                child = forest.ends[end ^ 1, _SEAT]
                if child != forest.trees[seat, link_cut.PARENT]:
                    forest.trees[child, link_cut.PARENT] = seat
                    forest.found[0, write] = child
                    write += 1
                end = forest.ends[end, _NEXT]
