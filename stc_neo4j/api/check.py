"""Scores and exports the labels that are stored."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from stc_neo4j.api.options import FilePath, Source, SourceOptions
from stc_neo4j.api.result import Result
from stc_neo4j.api.sources import Labeled, check_output, in_database, open_origin, read_stored
from stc_neo4j.core.arrays import no_indices, texts
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.core.metrics import summarize
from stc_neo4j.core.network import build_network
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.wording import logger_for

log = logger_for(__name__)


def check(source: Source, **options: Unpack[SourceOptions]) -> Result:
    """Recompute the summary from the labels in a database, or in a `strength` column.

    `summary["valid"]` is false if a community is broken, a tie has no label, or the last write
    did not finish. With a driver, options that are left out are those of the latest run.

    >>> import pandas as pd
    >>> ties = pd.DataFrame({"source": [1, 2], "target": [2, 3], "strength": ["strong", "weak"]})
    >>> check(ties, whole_graph=True).summary["broken_communities"]
    1
    """
    origin = open_origin(source, options, "run")
    database = in_database(source, origin)
    finished = not (database and database.unfinished)
    try:
        stored = read_stored(source, origin)
    except InputError:
        if not (database and database.unfinished_load) or len(database.rows):
            raise
        # A load can stop before its first tie.
        nothing = build_network(RawNetwork(texts(), no_indices(), no_indices()))
        stored = Labeled(Labeling(nothing, np.zeros(0, np.int8)), None)
    labeling = stored.labeling
    if database and database.run and (name := database.run.record.get("confidence_property")):
        shares = np.full(labeling.network.tie_count + 1, np.nan)  # The last takes self-loops.
        column = database.tie_column(name, required=False)
        if labeling.network.tie_count:
            shares[labeling.network.row_tie] = [v if type(v) is float else np.nan for v in column]
        labeling = replace(labeling, confidence=shares[:-1])
    summary = summarize(labeling, stored.pins)
    if not summary["communities"] and finished and stored.method != "sintos":
        log.warning("No communities were given or found, so none was checked.")
    if stored.method:
        summary["method"] = stored.method
    summary["write_finished"] = finished
    summary["valid"] = finished and not summary["unlabeled"] and not summary["broken_communities"]
    return Result(labeling, summary)


def export(source: Source, path: FilePath, **options: Unpack[SourceOptions]) -> Result:
    """Write the stored labels to a file, in the format of its suffix, and return their check."""
    check_output(path, source, options)
    result = check(source, **options)
    if result.summary["unlabeled"] == result.summary["ties"]:
        raise InputError("No tie has a label. Run `stc label` first, or check --write-property.")
    result.export(path)
    return result
