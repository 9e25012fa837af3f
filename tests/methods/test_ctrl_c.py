"""Ctrl-C during `stc label --method exact`, sent to a real process."""

import json
import random
import signal
import subprocess
import sys

import networkx as nx
import pandas as pd

from tests import reference

# The command line itself, but for a word on stderr as the solver starts.
STC = """
import signal, sys
from stc_neo4j.cli import main
from stc_neo4j.methods.exact.program import Program

def announced_solve(self, seconds, solve=Program.solve):
    print("solving", file=sys.stderr, flush=True)
    return solve(self, seconds)

Program.solve = announced_solve
# A shell starts background jobs with SIGINT ignored, and their children inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def test_ctrl_c_saves_the_best_labels_so_far_and_exits_with_130(tmp_path):
    graph, rng = nx.gnm_random_graph(80, 400, seed=0), random.Random(0)
    communities = [rng.sample(range(80), 40) for _ in range(12)]
    ties, members, out = (tmp_path / f"{name}.csv" for name in ("ties", "members", "out"))
    nx.to_pandas_edgelist(graph).to_csv(ties, index=False)
    pairs = [(node, f"c{number}") for number, nodes in enumerate(communities) for node in nodes]
    pd.DataFrame(pairs, columns=["member", "community"]).to_csv(members, index=False)
    command = [sys.executable, "-c", STC, "label", "--ties", ties, "--members", members]
    command += ["--method", "exact", "--time-limit", "900", "--effort", "0.05"]
    command += ["--out", out, "--json"]

    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as stc:
        try:
            assert any(line.startswith("solving") for line in stc.stderr)
            stc.send_signal(signal.SIGINT)
            printed, messages = stc.communicate(timeout=300)
        finally:
            stc.kill()

    assert stc.returncode == 130
    assert "Interrupted" in messages
    assert "Traceback" not in messages
    summary, labels = json.loads(printed), pd.read_csv(out)
    rows = labels[labels.strength == "strong"]
    strong = set(map(frozenset, zip(rows.source, rows.target, strict=True)))
    assert summary["interrupted"]
    assert len(labels) == graph.size()
    assert reference.is_valid(graph, communities, strong)
    assert summary["lower_bound"] < summary["violations"] == reference.violations(graph, strong)
