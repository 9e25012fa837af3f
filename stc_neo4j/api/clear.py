"""Takes back what `label` wrote."""

from collections.abc import Sequence

from neo4j import Driver

from stc_neo4j.db.database import Database
from stc_neo4j.db.names import Names
from stc_neo4j.db.runs import choose_run, read_runs
from stc_neo4j.db.write import clear_labels
from stc_neo4j.summary import Cleared
from stc_neo4j.wording import logger_for

log = logger_for(__name__)


def clear(
    driver: Driver,
    *,
    database: str | None = None,
    node_labels: str | Sequence[str] | None = None,
    rel_types: str | Sequence[str] | None = None,
    write_property: str | None = None,
) -> Cleared:
    """Remove the latest run that fits: labels, confidences, detected communities and record.

    Without a record of a run, nothing is removed.
    """
    wanted = {"node_labels": node_labels, "rel_types": rel_types, "write_property": write_property}
    opened = Database(driver, database)
    runs = read_runs(opened)
    _, run = choose_run(runs, Names(opened), {k: v for k, v in wanted.items() if v is not None})
    if run is None:
        others = "; ".join(f"{r.selection.write_property} on {r.selection}" for r in runs) or "none"
        log.warning("No run of `stc label` fits, so nothing was removed. Stored runs: %s.", others)
    return Cleared(relationships_cleared=clear_labels(opened, run, runs) if run else 0)
