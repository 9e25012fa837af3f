"""Puts a network into Neo4j. Only what is missing is added, so a load can always be run again."""

import hashlib
import logging
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from neo4j import Transaction

from stc_neo4j.core.arrays import Column, Indices, Longs, Texts
from stc_neo4j.core.raw import Memberships, RawNetwork
from stc_neo4j.db.claim import Claim, Record, read_records
from stc_neo4j.db.counts import count_relationships
from stc_neo4j.db.cypher import internal
from stc_neo4j.db.database import Database, row
from stc_neo4j.db.identity import NodeWatch
from stc_neo4j.db.memberships import read_memberships
from stc_neo4j.db.nodes import Nodes, read_nodes
from stc_neo4j.db.read import read_rows
from stc_neo4j.db.runs import LOAD
from stc_neo4j.db.selection import Selection
from stc_neo4j.db.unload import unload
from stc_neo4j.db.write import set_on_nodes
from stc_neo4j.errors import DatabaseError, InputError
from stc_neo4j.summary import Loaded

log = logging.getLogger(__name__)

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def load_network(
    database: Database, selection: Selection, raw: RawNetwork, *, append: bool, replacing: bool
) -> Loaded:
    """The selection has one label and one type."""
    record = _record(selection, raw)
    if not (append or replacing):
        _refuse_if_loaded(database, selection, record)
    if not replacing:
        _refuse_ambiguous_ids(read_nodes(database, selection), raw.ids)
    claim = Claim(database, LOAD, record)
    claim.take()
    loader = _Loader(database, claim)
    if replacing:
        unload(database, claim, selection)

    columns = {k: v for k, v in raw.node_columns.items() if k != selection.id_property}
    people, position, new_people = loader.add_nodes(selection, raw.ids, columns, update=replacing)
    present = read_rows(database, selection, people)
    sources, targets = position[raw.sources], position[raw.targets]
    due = _missing(_pairs(sources, targets), _pairs(present.sources, present.targets))
    del present
    ends = _Ends(selection, people, sources), _Ends(selection, people, targets)
    loader.connect(selection.rel_types[0], *ends, due, raw.row_columns)
    new_communities, new_memberships = loader.add_memberships(
        selection, people, replace(raw.memberships, nodes=position[raw.memberships.nodes])
    )
    loader.add_index(selection)
    claim.finish_without_record()
    return Loaded(
        nodes=new_people,
        relationships=len(due),
        communities=new_communities,
        memberships=new_memberships,
        outside_members=raw.memberships.outside,
    )


class _Ends(NamedTuple):
    """One end of each row."""

    selection: Selection
    nodes: Nodes
    positions: Indices


class _Loader:
    def __init__(self, database: Database, claim: Claim) -> None:
        self._database, self._claim = database, claim

    def add_nodes(
        self, selection: Selection, ids: Texts, columns: dict[str, Column], *, update: bool
    ) -> tuple[Nodes, Indices, int]:
        """All the nodes with the label, where each id is among them, and how many are new."""
        before = read_nodes(self._database, selection)
        position = _locate(before, ids)
        new, old = np.flatnonzero(position < 0), np.flatnonzero(position >= 0)
        values = _stored_ids(ids, before)

        def create(transaction: Transaction, part: slice) -> int:
            query, batch = internal("load-nodes", selection), new[part]
            row(transaction, query, ids=values[batch].tolist(), properties=_maps(columns, batch))
            return len(batch)

        self._claim.write_batches(f"Loading {selection.node_labels[0]}", len(new), create)
        if update and columns:
            set_on_nodes(
                self._claim,
                selection,
                before,
                position[old],
                lambda part: _maps(columns, old[part]),
            )
        after = read_nodes(self._database, selection)
        found = _locate(after, ids)
        if (found < 0).any():
            raise _changed()
        return after, found, len(new)

    def connect(
        self, rel_type: str, starts: _Ends, ends: _Ends, due: Longs, columns: dict[str, Column]
    ) -> None:
        """Make a relationship for each `due` row."""
        query = internal("load-ties", Selection(rel_types=(rel_type,)))

        def create(transaction: Transaction, part: slice) -> int:
            batch, ids = due[part], []
            for watch, (_, nodes, positions) in zip(watches, (starts, ends), strict=True):
                if not watch.same()[positions[batch]].all():
                    raise _changed()
                ids.append(nodes.internal_ids[positions[batch]].tolist())
            maps = _maps(columns, batch)
            return int(row(transaction, query, sources=ids[0], targets=ids[1], properties=maps)[0])

        watches = [NodeWatch(self._database, end.selection, end.nodes) for end in (starts, ends)]
        with watches[0], watches[1]:
            if self._claim.write_batches(f"Loading {rel_type}", len(due), create) != len(due):
                raise _changed()

    def add_memberships(
        self, selection: Selection, people: Nodes, wanted: Memberships
    ) -> tuple[int, int]:
        """How many communities and memberships are new."""
        if len(wanted.nodes) == 0:
            return 0, 0
        used, community = np.unique(wanted.communities, return_inverse=True)
        labeled = Selection(node_labels=(selection.community_label,))
        groups, position, new = self.add_nodes(labeled, wanted.names[used], {}, update=False)
        present = read_memberships(self._database, selection, people, groups)
        pairs = np.setdiff1d(
            _pairs(wanted.nodes, position[community]), _pairs(present.nodes, present.communities)
        )
        self.connect(
            selection.member_rel,
            _Ends(selection, people, (pairs >> 32).astype(np.int32)),
            _Ends(labeled, groups, pairs.astype(np.int32)),
            np.arange(len(pairs)),
            {},
        )
        return new, len(pairs)

    def add_index(self, selection: Selection) -> None:
        try:
            self._database.writing(lambda tx: row(tx, internal("load-index", selection)))
        except DatabaseError as error:
            log.warning("The ids have no index, so queries by id will be slow. %s", error)


def _record(selection: Selection, raw: RawNetwork) -> Record:
    digest = hashlib.sha256("\0".join(raw.ids.tolist()).encode(errors="surrogatepass"))
    digest.update(_pairs(raw.sources, raw.targets).data)
    return {
        "key": Selection(selection.node_labels, selection.rel_types).key,
        "scope": "load",
        "node_labels": list(selection.node_labels),
        "rel_types": list(selection.rel_types),
        "input": digest.hexdigest(),
    }


def _refuse_if_loaded(database: Database, selection: Selection, ours: Record) -> None:
    for record in read_records(database, LOAD):
        if (record["key"], record["input"]) == (ours["key"], ours["input"]):
            log.info("Finishing the load that was interrupted.")
            return
    if count := count_relationships(database, selection):
        raise InputError(
            f"{selection} already has {count:,} relationships. Add to them with --append, delete "
            "them first with --replace, or load under another --node-label."
        )


def _refuse_ambiguous_ids(nodes: Nodes, ids: Texts) -> None:
    ordered = np.sort(nodes.id_texts())
    repeated = set(ordered[1:][ordered[1:] == ordered[:-1]].tolist())
    if repeated and (ambiguous := repeated.intersection(ids.tolist())):
        raise InputError(
            f"Several nodes in the database have the id {min(ambiguous)!r}, so its ties cannot be "
            "placed. Name a unique property with --id-property."
        )


def _locate(nodes: Nodes, ids: Texts) -> Indices:
    """The position of the node with each id, or -1."""
    position = dict(zip(nodes.id_texts().tolist(), range(len(nodes)), strict=True))
    return np.fromiter((position.get(text, -1) for text in ids.tolist()), np.int32, len(ids))


def _stored_ids(ids: Texts, present: Nodes) -> Column:
    """Integers if nothing is lost that way and the nodes that are there have them too."""
    has_text = any(value and isinstance(value, str) for value in present.id_values[:1000])
    if not has_text and all(map(_INTEGER.fullmatch, ids.tolist())):
        return ids.astype(np.int64)
    return ids


def _pairs(ones: Indices, others: Indices) -> Longs:
    return ones.astype(np.int64) << 32 | others


def _missing(wanted: Longs, present: Longs) -> Longs:
    """The rows to add, sorted by pair. Of a pair that is there k times, the first k are not."""
    order = np.argsort(wanted, kind="stable")
    wanted, present = wanted[order], np.sort(present)
    earlier = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
    there = np.searchsorted(present, wanted, "right") - np.searchsorted(present, wanted)
    return order[earlier >= there]


def _maps(columns: dict[str, Column], batch: Longs) -> list[dict[str, Any]]:
    """Each row's properties without its missing values, or no rows if there are no columns."""
    rows = zip(*(column[batch].tolist() for column in columns.values()), strict=True)
    return [
        {k: v for k, v in zip(columns, values, strict=True) if v is not None and v == v}
        for values in rows
    ]


def _changed() -> DatabaseError:
    return DatabaseError("Nodes were changed or deleted during the load. Run the command again.")
