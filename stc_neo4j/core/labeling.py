"""A network with a label on each tie."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from stc_neo4j.core.arrays import STRONG, UNLABELED, WEAK, Codes, Column, Flags, Floats, Texts
from stc_neo4j.core.groups import owners
from stc_neo4j.core.network import Network

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Labeling:
    network: Network
    codes: Codes
    """STRONG or WEAK for each tie. Only stored labels can be UNLABELED."""
    confidence: Floats | None = None

    @classmethod
    def of(cls, network: Network, strong: Flags, confidence: Floats | None = None) -> "Labeling":
        return cls(network, np.where(strong, np.int8(STRONG), np.int8(WEAK)), confidence)

    @property
    def strong(self) -> Flags:
        strong: Flags = self.codes == STRONG
        return strong

    def tie_frame(self) -> "pd.DataFrame":
        """A row for each tie, with the lower id as source, sorted by the ids as text."""
        import pandas as pd

        network, graph = self.network, self.network.graph
        swap = network.id_rank[graph.low] > network.id_rank[graph.high]
        source, target = (
            np.where(swap, graph.high, graph.low),
            np.where(swap, graph.low, graph.high),
        )
        order = np.argsort(network.id_rank[source].astype(np.int64) << 32 | network.id_rank[target])
        ids = pd.array(_distinct_ids(network).tolist(), dtype="str")
        words = pd.array(["", "strong", "weak"], dtype="str")
        frame = pd.DataFrame(
            {
                "source": ids.take(source[order]),
                "target": ids.take(target[order]),
                "strength": words.take(self.codes[order]),
            }
        )
        if self.confidence is not None:
            frame["confidence"] = self.confidence[order]
        return frame

    def member_frame(self) -> "pd.DataFrame":
        import pandas as pd

        communities = self.network.communities
        members = _distinct_ids(self.network)[communities.member].tolist()
        names = communities.names[owners(communities.first_member)].tolist()
        return pd.DataFrame({"member": members, "community": names}, dtype="str")


def _distinct_ids(network: Network) -> Texts:
    """Nodes that share an id, or have none, are numbered, so that no file makes them one."""
    ids = network.ids
    if not network.repeated_ids and not (ids == "").any():
        return ids
    holders, numbers, distinct = Counter(ids.tolist()), Counter[str](), ids.copy()
    for node, text in enumerate(ids.tolist()):
        while (not text or holders[text] > 1) and distinct[node] in holders:
            numbers[text] += 1
            distinct[node] = f"{text}#{numbers[text]}"
    return distinct


def row_codes(column: Column) -> Codes:
    """The code of each "strong" or "weak" in a column; UNLABELED for anything else."""
    if column.dtype != object:
        return np.zeros(len(column), np.int8)
    return np.asarray((column == "strong") * STRONG + (column == "weak") * WEAK, np.int8)


def tie_marks(network: Network, marked_rows: Flags) -> Flags:
    """The ties that have a marked row."""
    marks = np.zeros(network.tie_count + 1, np.bool_)  # The last entry takes the self-loops.
    marks[network.row_tie[marked_rows]] = True
    return marks[:-1]


def agreed_codes(network: Network, rows: Codes) -> Codes:
    """Each tie's label where all of its rows have the same one, else UNLABELED."""
    codes = np.full(network.tie_count, UNLABELED, np.int8)
    for code in (STRONG, WEAK):
        codes[~tie_marks(network, rows != code)] = code
    return codes


def count_flips(stored: Codes, strong: Flags) -> int:
    """How many ties had a label, and now have the other one."""
    return int(np.count_nonzero(stored == np.where(strong, WEAK, STRONG)))
