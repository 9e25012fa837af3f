"""Seeded networks of a given number of ties, with ids and rows in random order."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.sets import MEMBERS, TIES
from stc_neo4j.core.arrays import TEXT
from stc_neo4j.core.raw import Memberships, RawNetwork


def social(ties: int) -> RawNetwork:
    """Groups of 6 to 300 hold three quarters of the ties; the rest prefer popular people.

    Every third group is a known community.
    """
    rng = np.random.default_rng(1)
    nodes = int(ties / 3.72)  # What is left for each node once repeats are merged.
    sizes = np.minimum(6 * (1 + rng.pareto(2, nodes // 6)), 300).astype(np.int32)
    group = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)[:nodes]
    first = (np.cumsum(sizes) - sizes).astype(np.int32)
    sources, targets = [], []
    # In slices, so that making the largest network takes less memory than labeling it.
    for block in np.array_split(np.arange(nodes, dtype=np.int32), ties // 1_000_000 + 1):
        ones = rng.choice(block, int(4.05 * len(block)))
        near = np.minimum(first[group[ones]] + rng.integers(sizes[group[ones]]), nodes - 1)
        sources.append(ones)
        targets.append(near.astype(np.int32))
        sources.append(rng.choice(block, len(block)))
        popular = (nodes * rng.random(len(block)) ** 2).astype(np.int64)
        targets.append((popular * 1_000_003 % nodes).astype(np.int32))
    members = np.flatnonzero(group % 3 == 0)
    pairs = np.concatenate(sources), np.concatenate(targets)
    return _shuffled(nodes, *_simple(*pairs), members, group[members] // 3)


def star(ties: int) -> RawNetwork:
    """One hub. A tenth of its followers form a community with it."""
    members = np.arange(ties // 10)
    return _shuffled(ties + 1, np.zeros(ties, int), np.arange(1, ties + 1), members, 0 * members)


def shared_hubs(ties: int) -> RawNetwork:
    """Ten hubs with the same followers, all in one community."""
    followers = ties // 10
    hubs, fans = np.divmod(np.arange(10 * followers), followers)
    members = np.arange(followers + 10)
    return _shuffled(followers + 10, hubs, fans + 10, members, 0 * members)


def thin_community(ties: int) -> RawNetwork:
    """One community that is a ladder, closed to a ring."""
    nodes = ties // 3 * 2
    every = np.arange(nodes)
    sources, targets = np.r_[every, every[::2]], np.r_[(every + 2) % nodes, every[1::2]]
    return _shuffled(nodes, sources, targets, every, 0 * every)


SHAPES = {"social": social, "star": star, "shared hubs": shared_hubs, "thin": thin_community}


def save(raw: RawNetwork, folder: Path) -> Path:
    """Write a generated network as a set."""
    folder.mkdir(parents=True)
    ids, pairs = raw.ids.astype(np.int64), raw.memberships
    tables = {
        TIES: {"source": ids[raw.sources], "target": ids[raw.targets]},
        MEMBERS: {"member": ids[pairs.nodes], "community": pairs.communities},
    }
    for name, columns in tables.items():
        packing = {"method": "gzip", "compresslevel": 1}
        pd.DataFrame(columns).to_csv(folder / name, sep="\t", index=False, compression=packing)
    return folder


def _simple(ones: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    pairs = np.minimum(ones, others).astype(np.int64) << 32 | np.maximum(ones, others)
    pairs = pairs[ones != others]
    pairs.sort()
    pairs = pairs[np.r_[True, pairs[1:] != pairs[:-1]]]
    return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


def _shuffled(nodes: int, *columns: np.ndarray) -> RawNetwork:
    sources, targets, members, communities = columns
    rng = np.random.default_rng(2)
    number, order = rng.permutation(nodes).astype(np.int32), rng.permutation(len(sources))
    names = np.arange(communities.max() + 1).astype(TEXT)
    return RawNetwork(
        rng.permutation(nodes).astype(TEXT),
        number[sources[order]],
        number[targets[order]],
        Memberships(names, number[members], communities.astype(np.int32)),
    )
