"""A look at a database before labeling it."""

from typing import Unpack

import numpy as np
from neo4j import Driver

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.api.sources import in_database, open_origin
from stc_neo4j.core.wedges import count_wedges
from stc_neo4j.db.counts import count_wedges_at_most
from stc_neo4j.db.database import Database
from stc_neo4j.db.schema import Schema, read_schema
from stc_neo4j.machine import available_memory
from stc_neo4j.summary import Estimate


def schema(driver: Driver, *, database: str | None = None) -> Schema:
    """The labels, types and likely communities of a database, and a command that fits them."""
    return read_schema(Database(driver, database))


def estimate(source: Source, **options: Unpack[SourceOptions]) -> Estimate:
    """The size of a network, and the memory and time of a first greedy run on it.

    >>> import networkx as nx
    >>> estimate(nx.star_graph(4), whole_graph=True)["wedges"]
    6
    """
    origin = open_origin(source, options, "model")
    size, available = origin.size(), available_memory()
    if database := in_database(source, origin):
        wedges = count_wedges_at_most(database.database, database.selection)
    else:
        raw = origin.read((), ())
        wedges = count_wedges(np.bincount(np.r_[raw.sources, raw.targets]).astype(np.int32))
    return Estimate(
        nodes=size.nodes,
        ties=size.rows,
        memberships=size.memberships,
        wedges=wedges,
        memory_bytes=size.memory,
        available_bytes=available,
        fits=size.problem(available) is None,
        seconds=round(size.seconds(in_database=database is not None), 1),
    )
