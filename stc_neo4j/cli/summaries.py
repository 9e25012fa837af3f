"""A labeling's summary, for people."""

from stc_neo4j.cli.output import print_json, print_table
from stc_neo4j.summary import Summary

_MERGED_OR_LEFT_OUT = {
    "merged_relationships": "mutual or parallel relationships",
    "self_loops": "self-loops",
    "isolated_nodes": "nodes without a tie",
    "outside_members": "memberships of other nodes",
    "one_member_communities": "one-member communities",
    "repeated_communities": "repeated communities",
    "disconnected_communities": "communities in pieces",
    "missing_ids": "nodes without an id",
    "repeated_ids": "nodes with a repeated id",
}


def print_summary(summary: Summary, as_json: bool) -> None:
    if as_json:
        print_json(summary)
        return
    ties, wedges = summary["ties"], summary["open_wedges"]
    rows = [("Method", summary["method"])] if "method" in summary else []
    rows += [
        ("Ties", f"{ties:,} among {summary['nodes']:,} nodes"),
        ("Strong", _share(summary["strong"], ties)),
        ("Weak", _share(summary["weak"], ties)),
    ]
    if summary["unlabeled"]:
        rows.append(("No label", _share(summary["unlabeled"], ties)))
    rows += [
        ("Open wedges", f"{wedges:,}, of which {summary['unviolated_wedges']:,} are not violated"),
        ("Violations", _share(summary["violations"], wedges)),
        ("Unavoidable", f"at least {summary['forced_violations']:,} if no community is to break"),
    ]
    if "lower_bound" in summary:
        proof = "optimal" if summary["optimal"] else f"gap {summary['gap']:.1%}"
        rows.append(("Lower bound", f"{summary['lower_bound']:,}: {proof}"))
    broken = summary["broken_communities"]
    rows.append(("Communities", f"{summary['communities']:,}, of which {broken:,} are broken"))
    if "flipped" in summary:
        rows.append(("Flipped", f"{summary['flipped']:,} ties"))
    figures = dict(summary)
    noted = [
        f"{words}: {figures[key]:,}" for key, words in _MERGED_OR_LEFT_OUT.items() if figures[key]
    ]
    rows += [("" if at else "In the input", note) for at, note in enumerate(noted)]
    if "seconds" in summary:
        rows.append(("Written", f"{summary['relationships_written']:,} relationships"))
        steps = dict(summary["seconds"])
        rows.append(("Seconds", ", ".join(f"{step} {took:.2f}" for step, took in steps.items())))
    print_table(None, rows)


def _share(part: int, whole: int) -> str:
    return f"{part:,} ({100 * part / whole:.3g}%)" if whole else f"{part:,}"
