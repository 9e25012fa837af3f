"""A network as it was read, before anything is merged, ordered or left out."""

from dataclasses import dataclass, field

from stc_neo4j.core.arrays import Column, Indices, Texts, no_indices, texts


@dataclass(frozen=True)
class Memberships:
    """Pairs of a node and a community, in any order and with repeats."""

    names: Texts = field(default_factory=texts)
    nodes: Indices = field(default_factory=no_indices)
    communities: Indices = field(default_factory=no_indices)
    """Positions in `names`."""
    outside: int = 0
    """Pairs left out because their member is no node of the network."""


@dataclass(frozen=True)
class RawNetwork:
    """Nodes, and one row for each relationship: self-loops and repeats are still there."""

    ids: Texts
    """Each node's id as text. Only a database has repeated ids, or "" for a missing one."""
    sources: Indices
    targets: Indices
    memberships: Memberships = field(default_factory=Memberships)
    row_columns: dict[str, Column] = field(default_factory=dict)
    node_columns: dict[str, Column] = field(default_factory=dict)
    row_positions: Indices | None = None
    """Which row of the caller's input each row came from. None if row i is the input's row i."""
