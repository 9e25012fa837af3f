"""The links that a group cannot do without."""

from typing import NamedTuple

import numpy as np

from stc_neo4j.core.arrays import Flags, Indices
from stc_neo4j.core.graph import count_each, offsets
from stc_neo4j.core.groups import Groups
from stc_neo4j.core.jit import kernel, step


class SeatLinks(NamedTuple):
    """The links at seat s are link[first[s]:first[s + 1]]."""

    first: Indices
    link: Indices


def links_by_seat(groups: Groups) -> SeatLinks:
    seats = len(groups.seat_node)
    sizes = count_each(groups.link_low, seats) + count_each(groups.link_high, seats)
    found = SeatLinks(offsets(sizes), np.empty(2 * len(groups.link_tie), np.int32))
    _file_links(groups, found.first[:-1].copy(), found.link)
    return found


def bridge_links(groups: Groups, usable: Flags) -> Flags:
    """The links of `usable` ties that lie on no cycle of such links, in linear time."""
    bridges = np.zeros(len(groups.link_tie), np.bool_)
    at_seat = links_by_seat(groups)
    scratch = np.full((3, len(groups.seat_node)), -1, np.int32)
    _find_bridges(groups, at_seat, usable, at_seat.first[:-1].copy(), scratch, bridges)
    return bridges


def needed_ties(groups: Groups, usable: Flags) -> Flags:
    """The `usable` ties that are a bridge of some group.

    With all ties usable, these are strong in every valid labeling.
    """
    needed = np.zeros(len(usable), np.bool_)
    needed[groups.link_tie[bridge_links(groups, usable)]] = True
    return needed


@step
def far_seat(groups: Groups, link: int, seat: int) -> int:
    return int(groups.link_low[link] ^ groups.link_high[link] ^ seat)


@kernel
def _file_links(groups: Groups, free: Indices, filed: Indices) -> None:
    for link in range(len(groups.link_tie)):
        for seat in (groups.link_low[link], groups.link_high[link]):
            filed[free[seat]] = link
            free[seat] += 1


@kernel
def _find_bridges(
    groups: Groups,
    at_seat: SeatLinks,
    usable: Flags,
    cursor: Indices,
    scratch: Indices,
    bridges: Flags,
) -> None:
    """Tarjan's depth-first search. The links by which seats were entered stand in for a stack."""
    depth, highest_reach, entered_by = scratch[0], scratch[1], scratch[2]
    for root in range(len(cursor)):
        if depth[root] >= 0:
            continue
        seat = root
        depth[root] = highest_reach[root] = 0
        while True:
            if cursor[seat] < at_seat.first[seat + 1]:
                link = at_seat.link[cursor[seat]]
                cursor[seat] += 1
                if link == entered_by[seat] or not usable[groups.link_tie[link]]:
                    continue
                other = far_seat(groups, link, seat)
                if depth[other] < 0:
                    depth[other] = highest_reach[other] = depth[seat] + 1
                    entered_by[other] = link
                    seat = other
                else:
                    highest_reach[seat] = min(highest_reach[seat], depth[other])
            elif seat == root:
                break
            else:
                parent = far_seat(groups, entered_by[seat], seat)
                bridges[entered_by[seat]] = highest_reach[seat] > depth[parent]
                highest_reach[parent] = min(highest_reach[parent], highest_reach[seat])
                seat = parent
