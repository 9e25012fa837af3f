"""Run records: what `label` stored, and the defaults that later commands take from it."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from stc_neo4j.db.claim import Claim, Record, read_records
from stc_neo4j.db.database import Database
from stc_neo4j.db.names import Names
from stc_neo4j.db.selection import COMMUNITY_OPTIONS, Selection, name_set
from stc_neo4j.wording import logger_for

log = logger_for(__name__)

RUN, LOAD = "StcRun", "StcLoad"
DEMO = Selection(
    ("KarateMember",), ("KARATE_KNOWS",), member_rel="KARATE_IN", community_label="KarateClub"
)


@dataclass(frozen=True)
class Run:
    record: Record

    @property
    def options(self) -> dict[str, Any]:
        options: dict[str, Any] = json.loads(self.record["options"])
        return options

    @property
    def selection(self) -> Selection:
        return Selection.of(self.options)

    @property
    def finished(self) -> bool:
        return bool(self.record["write_finished"])

    def shares_labels_with(self, selection: Selection) -> bool:
        return self.record["scope"] == selection.write_property and overlaps(self.record, selection)


def overlaps(record: Record, selection: Selection) -> bool:
    """Whether the record of a run or a load has a label and a type in common with a selection."""
    return all(
        set(record[names]) & set(getattr(selection, names))
        for names in ("node_labels", "rel_types")
    )


def read_runs(database: Database) -> list[Run]:
    """The latest first."""
    return [Run(record) for record in read_records(database, RUN)]


def leftovers(runs: list[Run], selection: Selection) -> dict[str, str]:
    """The properties beside the label that runs on this selection may have written."""
    return {
        name: run.record[name]
        for run in runs
        for name in ("confidence_property", "detected_property")
        if run.record["key"] == selection.key and name in run.record
    }


def claim_run(
    database: Database, selection: Selection, options: Mapping[str, Any], **properties: Any
) -> Claim:
    claim = Claim(
        database,
        RUN,
        {
            "key": selection.key,
            "scope": selection.write_property,
            "node_labels": list(selection.node_labels),
            "rel_types": list(selection.rel_types),
            "write_property": selection.write_property,
            "options": json.dumps(asdict(selection) | dict(options), default=np.generic.item),
            **properties,
        },
    )
    claim.take()
    return claim


def nobody_wrote(before: list[Run], claim: Claim, selection: Selection) -> bool:
    """Whether the stored labels are still as they were read, after the `before` records."""
    earlier = [run.record for run in before if run.record["scope"] == selection.write_property]
    return _progress(earlier) == _progress(claim.rivals)


def choose_run(
    runs: list[Run], names: Names, options: Mapping[str, Any]
) -> tuple[Selection, Run | None]:
    """The latest run that fits the options, and the selection with its defaults filled in."""
    default = Selection()
    fitting = [run for run in runs if _fits(run.selection, options)]
    if not options.keys() & {"node_labels", "rel_types"}:
        # Trying the demo must not turn later commands away from the user's own graph.
        own = [run for run in fitting if run.record["key"] != DEMO.key]
        if own or names.has_nodes(default):
            fitting = own
    if not fitting:
        return Selection.of(options), None
    run = fitting[0]
    stored = run.options
    if any(name in options for name in COMMUNITY_OPTIONS):
        by_membership = "member_rel" in options or "community_label" in options
        kept = ("member_rel", "community_label") if by_membership else ()
        stored = {k: v for k, v in stored.items() if k not in COMMUNITY_OPTIONS or k in kept}
    selection = Selection.of(stored | dict(options))
    if selection.key not in (default.key, Selection.of(options).key):
        log.info("Using the latest run: %s on %s.", selection.write_property, selection)
    return selection, run


def _fits(selection: Selection, options: Mapping[str, Any]) -> bool:
    return all(
        name_set(options[name]) == name_set(getattr(selection, name))
        for name in ("node_labels", "rel_types", "write_property")
        if name in options
    )


def _progress(records: list[Record]) -> dict[str, int]:
    return {record["token"]: record["writes"] for record in records}
