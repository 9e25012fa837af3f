"""A network in Neo4j."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
from neo4j import Driver

from stc_neo4j.api.options import SourceOptions
from stc_neo4j.api.origins import Stored
from stc_neo4j.core.arrays import UNLABELED, Column
from stc_neo4j.core.capacity import Size
from stc_neo4j.core.metrics import count_unusable_ids
from stc_neo4j.core.network import Network, build_network, whole_graph
from stc_neo4j.core.raw import Memberships, RawNetwork
from stc_neo4j.db import counts
from stc_neo4j.db.claim import read_records
from stc_neo4j.db.database import Database
from stc_neo4j.db.detect import detect_communities
from stc_neo4j.db.memberships import memberships_in, read_memberships
from stc_neo4j.db.names import Names, no_such_property
from stc_neo4j.db.nodes import read_node_values
from stc_neo4j.db.read import FOREIGN, Rows, read_row_values, read_rows
from stc_neo4j.db.runs import LOAD, Run, choose_run, overlaps, read_runs
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError
from stc_neo4j.machine import available_memory
from stc_neo4j.wording import logger_for

log = logger_for(__name__)

Defaults = Literal["model", "model or run", "run"]
"""Where options that were not given come from: the default model, or the latest run."""


class DatabaseOrigin:
    def __init__(self, driver: Driver, options: SourceOptions, defaults: Defaults) -> None:
        self.database = Database(driver, options.get("database"))
        self.names = Names(self.database)
        self.runs = read_runs(self.database)
        self.selection = Selection.of(options)
        self.run: Run | None = None
        self.detected: Column | None = None
        """For each node, the communities that GDS found, now or in the run."""
        self._options = options
        if defaults != "model":
            model = self.selection
            if defaults == "model or run" and self._has(model):
                options = options | {"node_labels": model.node_labels, "rel_types": model.rel_types}
            self.selection, self.run = choose_run(self.runs, self.names, options)

    @cached_property
    def rows(self) -> Rows:
        return read_rows(self.database, self.selection)

    @cached_property
    def unfinished_load(self) -> Selection | None:
        anywhere = not self._options.keys() & {"node_labels", "rel_types"} and self.run is None
        loads = read_records(self.database, LOAD)
        return next(
            (Selection.of(r) for r in loads if anywhere or overlaps(r, self.selection)), None
        )

    @cached_property
    def unfinished(self) -> str | None:
        """Says which write to these relationships did not finish, if one did not."""
        problem = "The last write to {} did not finish. Run the same {} again."
        if self.unfinished_load:
            return problem.format(self.unfinished_load, "`stc load`")
        latest = next((run for run in self.runs if run.shares_labels_with(self.selection)), None)
        # A new run need not be told of the one that it is about to finish.
        if self.run and latest and not latest.finished:
            return problem.format(latest.selection, "`stc label` or `stc clear`")
        return None

    def size(self) -> Size:
        self.names.check(self.selection)
        database, selection = self.database, self.selection
        size = Size(
            counts.count_nodes(database, selection),
            counts.count_relationships_at_most(database, selection),
            counts.count_memberships_at_most(database, selection),
        )
        if size.problem(available_memory()):
            # A bound is no reason to refuse.
            return replace(size, rows=counts.count_relationships(database, selection))
        return size

    def read(self, tie_properties: Sequence[str], node_properties: Sequence[str]) -> RawNetwork:
        if self.unfinished:
            log.warning(self.unfinished)
        self.size().check()
        rows = self.rows
        if np.array_equal(rows.sources, rows.targets):
            raise InputError(
                f"The selection {self.selection} has no ties. `stc schema` shows what there is."
            )
        return RawNetwork(
            rows.nodes.id_texts(),
            rows.sources,
            rows.targets,
            self._memberships(),
            {name: self.tie_column(name) for name in tie_properties},
            {name: self._node_column(name) for name in node_properties},
        )

    def build(self, raw: RawNetwork, seed: int) -> Network:
        network = build_network(raw, self.selection.disconnected)
        self._warn_of_ids(network)
        if self.selection.detect and not self._has_detected():
            self.detected = detect_communities(self.database, network, self.selection.detect, seed)
            found = memberships_in(self.detected)
            return network.with_memberships(replace(found, nodes=network.number[found.nodes]))
        return network

    def stored(self) -> Stored:
        codes = np.where(self.rows.stored == FOREIGN, np.int8(UNLABELED), self.rows.stored)
        return Stored(codes, self.run.options if self.run else {})

    def tie_column(self, name: str, *, required: bool = True) -> Column:
        column = read_row_values(self.database, self.selection, self.rows, name)
        if required and all(value is None for value in column):
            raise no_such_property(self.database, self.selection, name, of_ties=True)
        return column

    def _node_column(self, name: str) -> Column:
        column = read_node_values(self.database, self.rows.nodes, name)
        if all(value is None for value in column):
            raise no_such_property(self.database, self.selection, name, of_ties=False)
        return column

    def _memberships(self) -> Memberships:
        selection, nodes = self.selection, self.rows.nodes
        if selection.whole_graph:
            return whole_graph(len(nodes))
        if selection.community_property:
            return memberships_in(self._node_column(selection.community_property))
        if self._has_detected():
            self.detected = read_node_values(self.database, nodes, selection.detected_property)
            return memberships_in(self.detected)
        if selection.detect:
            return Memberships()
        return read_memberships(self.database, selection, nodes)

    def _has_detected(self) -> bool:
        """Whether the database holds the communities that this detector found."""
        detect = self.selection.detect
        return bool(detect and self.run and self.run.selection.detect == detect)

    def _has(self, selection: Selection) -> bool:
        return self.names.has_nodes(selection) and self.names.types.issuperset(selection.rel_types)

    def _warn_of_ids(self, network: Network) -> None:
        name = self.selection.id_property
        missing, repeated = count_unusable_ids(network)
        if missing == network.node_count and "id_property" in self._options:
            raise no_such_property(self.database, self.selection, name, of_ties=False)
        for count, problem in ((missing, "have no"), (repeated, "repeat another node's")):
            if count:
                log.warning(
                    "%s nodes %s %r. They stay separate nodes, but their labels may depend on "
                    "Neo4j's internal ids, and files number them: x#1, x#2. "
                    "--id-property names another property.",
                    *(f"{count:,}", problem, name),
                )
