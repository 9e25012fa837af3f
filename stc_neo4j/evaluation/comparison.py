"""The paper's Table 2: several labelings of one network, side by side."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from stc_neo4j.core.arrays import Flags
from stc_neo4j.core.groups import component_counts
from stc_neo4j.core.network import Network
from stc_neo4j.core.wedges import count_violations
from stc_neo4j.evaluation.runs import ratio
from stc_neo4j.evaluation.truth import Truth


def compare_labelings(
    network: Network, labelings: Iterable[tuple[str, Flags]], truth: Truth | None = None
) -> pd.DataFrame:
    """A row for each name and its strong ties. The ratios are to the first row."""
    communities = network.communities
    rows = []
    first: tuple[int, int] | None = None
    for method, strong in labelings:
        count, violations = int(strong.sum()), count_violations(network.graph, strong)
        first_count, first_violations = first = first or (count, violations)
        parts = component_counts(communities.pieces, strong)[communities.use_piece]
        row = {
            "method": method,
            "strong": count,
            "violations": violations,
            "broken_communities": np.count_nonzero(communities.broken(strong)),
            "violation_share": ratio(violations, network.open_wedges),
            "strong_share": ratio(count, network.tie_count),
            "mean_components": ratio(parts.sum(), len(parts)),
            "violation_ratio": ratio(violations, first_violations),
            "strong_ratio": ratio(count, first_count),
        }
        rows.append(row | (truth.agreement(strong) if truth else {}))
    return pd.DataFrame(rows)
