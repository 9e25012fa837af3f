"""The paper, written plainly with a wedge list and networkx. It shares no code with the package.

A tie is a frozenset of two nodes.
"""

import heapq
import math
from collections import defaultdict
from itertools import combinations

import networkx as nx


def ties_of(graph):
    return {frozenset(edge) for edge in graph.edges() if edge[0] != edge[1]}


def open_wedges(graph):
    """Each open wedge as its two arms."""
    return [
        (frozenset((centre, u)), frozenset((centre, w)))
        for centre in graph
        for u, w in combinations(set(graph[centre]) - {centre}, 2)
        if not graph.has_edge(u, w)
    ]


def violations(graph, strong):
    return sum(one in strong and other in strong for one, other in open_wedges(graph))


def pieces(graph, communities):
    undirected = nx.Graph(graph)
    return [
        piece
        for members in communities
        for piece in nx.connected_components(undirected.subgraph(members))
        if len(piece) > 1
    ]


def is_connected(piece, strong):
    inside = nx.Graph(tuple(tie) for tie in strong if tie <= piece)
    return len(inside) == len(piece) and nx.is_connected(inside)


def is_valid(graph, communities, strong):
    return all(is_connected(piece, strong) for piece in pieces(graph, communities))


def fewest_violations(graph, communities, pinned_strong=frozenset(), pinned_weak=frozenset()):
    """The optimum, by trying every labeling of the ties inside communities."""
    wedges, needed = open_wedges(graph), pieces(graph, communities)
    free = ties_of(graph) - pinned_strong - pinned_weak
    free = [tie for tie in free if any(tie <= piece for piece in needed)]
    best = len(wedges)
    for size in range(len(free) + 1):
        for chosen in combinations(free, size):
            strong = {*chosen, *pinned_strong}
            count = sum(one in strong and other in strong for one, other in wedges)
            if count < best and all(is_connected(piece, strong) for piece in needed):
                best = count
    return best


def greedy(order, wedges, needed, minimal=False, pinned_strong=(), pinned_weak=()):
    """Algorithm 1 on a wedge list. Among equal ties, the earliest in `order` is tried first."""
    strong = set(order).difference(pinned_weak)
    partners = defaultdict(list)
    for one, other in wedges:
        if one in strong and other in strong:
            partners[one].append(other)
            partners[other].append(one)
    count = {tie: len(partners[tie]) for tie in strong}
    whole, homes = nx.Graph(tuple(tie) for tie in strong), defaultdict(list)
    for piece in needed:
        inside = whole.subgraph(piece).copy()
        for edge in inside.edges():
            homes[frozenset(edge)].append(inside)
    untried = strong.difference(pinned_strong)
    queue = [(-count[tie], rank, tie) for rank, tie in enumerate(order) if tie in untried]
    heapq.heapify(queue)
    while queue:
        key, rank, tie = heapq.heappop(queue)
        if -key != count[tie]:
            heapq.heappush(queue, (-count[tie], rank, tie))
        elif (count[tie] or minimal) and _remove_if_connected(homes[tie], *tie):
            strong.remove(tie)
            for partner in partners[tie]:
                count[partner] -= 1
    return strong


def _remove_if_connected(graphs, u, v):
    for graph in graphs:
        graph.remove_edge(u, v)
    if all(nx.has_path(graph, u, v) for graph in graphs):
        return True
    for graph in graphs:
        graph.add_edge(u, v)
    return False


def mid_ranks(values):
    """For each key, the share of values below its own, with equal ones counted as half."""
    return {
        key: sum(2 * (other < value) + (other == value) for other in values.values())
        / (2 * len(values))
        for key, value in values.items()
    }


def structure_ranks(graph, needed):
    sides = {tie: len(list(nx.common_neighbors(graph, *tie))) + 1 for tie in ties_of(graph)}

    def usual(node):
        return sum(sides[frozenset((node, other))] for other in graph[node]) / len(graph[node])

    def structure(tie):
        shared = sum(tie <= piece for piece in set(map(frozenset, needed)))
        return (shared + 1) * (sides[tie] ** 2 / math.prod(map(usual, tie)))

    return mid_ranks({tie: structure(tie) for tie in sides})


def worth(graph, needed, evidence):
    structure, heaviness = structure_ranks(graph, needed), mid_ranks(evidence)
    by_both = mid_ranks({tie: (evidence[tie], structure[tie]) for tie in structure})
    return {
        tie: math.prod([1 + structure[tie]] * 3)
        / math.prod([1 - max(heaviness[tie], by_both[tie])] * 2)
        for tie in structure
    }


def weighted(graph, needed, evidence, worth, share, pinned_strong=(), pinned_weak=()):
    """The strong ties, and those strong on merit. Equal ties are tried in the order of `worth`."""
    wedges, heaviness = open_wedges(graph), mid_ranks(evidence)
    strong = ties_of(graph).difference(pinned_weak)
    unpinned = [tie for tie in worth if tie in strong and tie not in pinned_strong]
    untried = [tie for tie in unpinned if heaviness[tie] <= 1 - share / 4]
    kept = set()

    def cost(tie):
        count = sum(tie in wedge and strong.issuperset(wedge) for wedge in wedges)
        fraction, exponent = math.frexp((count + 1) / worth[tie])
        return exponent, math.floor(16 * fraction), -worth[tie]

    for _ in range(min(len(untried), len(unpinned) - round(share * len(unpinned)))):
        tie = max(untried, key=cost)
        untried.remove(tie)
        if all(is_connected(piece, strong - {tie}) for piece in needed):
            strong.remove(tie)
        else:
            kept.add(tie)
    return strong, strong - kept
