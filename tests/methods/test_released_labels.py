"""Greedy and refine give the labels that they gave at commit 1c0069f, which users have stored.

released_labels.json holds what `labels` returned for each case with that commit's package.
"""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stc_neo4j

SHAPES = ("clustered", "hubs", "ladder")
OPTIONS = {
    "plain": {},
    "seed": {"seed": 7},
    "minimal": {"minimal": True},
    "weights and pins": {"weight_property": "weight", "pin_property": "pin"},
}
CASES = list(product(("greedy", "refine"), SHAPES, OPTIONS))


def ties_and_members(shape):
    """Drawn with RandomState, whose numbers are the same in every NumPy release."""
    rng, nodes = np.random.RandomState(1), np.arange(300)
    if shape == "clustered":
        sources = rng.randint(300, size=1200)
        targets = (sources + rng.geometric(0.15, size=1200)) % 300
        members = [nodes[start : start + 45] for start in range(0, 240, 30)]
    elif shape == "hubs":
        sources = np.r_[rng.randint(3, size=700), nodes]
        targets = rng.randint(300, size=1000)
        members = [nodes[:200], nodes[::2]]
    else:
        sources, targets = np.r_[nodes, nodes[::2]], np.r_[(nodes + 2) % 300, nodes[1::2]]
        members = [nodes]
    ties = pd.DataFrame({"source": sources, "target": targets})
    ties["weight"] = rng.randint(-2, 6, size=len(ties))
    ties["pin"] = np.where(rng.rand(len(ties)) < 0.03, "strong", "")
    return ties, [community.tolist() for community in members]


def labels(method, shape, options):
    """A bit for each tie, set if it is strong, in hexadecimal."""
    ties, members = ties_and_members(shape)
    effort = {"effort": 0.1} if method == "refine" else {}
    result = stc_neo4j.label(ties, members=members, method=method, **effort, **OPTIONS[options])
    return np.packbits(result.to_pandas()["strength"] == "strong").tobytes().hex()


@pytest.mark.parametrize("case", CASES, ids=", ".join)
def test_labels_are_those_of_the_release(case):
    released = json.loads(Path(__file__).with_name("released_labels.json").read_text())
    assert labels(*case) == released[", ".join(case)]
