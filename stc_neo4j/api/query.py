"""Questions to a labeled graph."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import pandas as pd
from neo4j import Driver

from stc_neo4j.api.public import public
from stc_neo4j.db.database import Database
from stc_neo4j.db.queries import Query, library, run_from_library
from stc_neo4j.db.read_only import Answer, run_read_only
from stc_neo4j.errors import InputError
from stc_neo4j.files.small_text import read_small_text
from stc_neo4j.inputs import FilePath
from stc_neo4j.sources.database import DatabaseSource
from stc_neo4j.sources.keywords import QueryOptions, check_one_source, given_options
from stc_neo4j.sources.opening import require_driver
from stc_neo4j.wording import logger_for

log = logger_for(__name__)


@public
def query(
    driver: Driver,
    name: FilePath,
    parameters: Mapping[str, Any] | None = None,
    **options: Unpack[QueryOptions],
) -> pd.DataFrame:
    """Run a query of the library by its name, or a file or text of Cypher, read-only.

    The library's queries use the labels and types of the latest run, unless keywords name others.

    Parameters
    ----------
    {driver}
    name : str or path
        The name of a query in the library, a file of Cypher, or Cypher itself.
    parameters : dict, optional
        The query's parameters.

    Returns
    -------
    DataFrame
        The rows and columns of the answer.

    {raises}

    Examples
    --------
    >>> import stc_neo4j as stc
    >>> stc.query(driver, "strong-neighbours", {"id": 0})  # doctest: +SKIP
    """
    columns, rows = query_rows(driver, name, parameters or {}, options)
    frame = pd.DataFrame(rows, columns=columns, dtype=object)
    # A column with gaps stays as it is: pandas would round its integers to floats.
    whole = frame.columns[frame.notna().all()]
    frame[whole] = frame[whole].infer_objects()
    return frame


def query_rows(
    driver: Driver, name: FilePath, parameters: Mapping[str, Any], options: Mapping[str, Any]
) -> Answer:
    driver, given = require_driver(driver, "query"), given_options(options)
    check_one_source(given)
    known, text = library(), os.fspath(name)
    if text in known:
        return _from_library(DatabaseSource(driver, given, "run"), known[text], parameters)
    if os.path.isfile(text):  # noqa: PTH113 (Path.is_file raises on a text as long as a query)
        text = read_small_text(Path(text))
    elif not isinstance(name, str) or len(text.split()) < 2 or text.endswith(".cypher"):
        raise InputError(f"There is no query or file {text!r}. The queries: {', '.join(known)}.")
    return run_read_only(Database(driver, given.get("database")), text, parameters)


def _from_library(source: DatabaseSource, chosen: Query, parameters: Mapping[str, Any]) -> Answer:
    database, selection, run = source.database, source.selection, source.run
    source.names.check(selection)
    if run is None:
        log.warning("`stc label` has not run on %s, so there may be no labels.", selection)
    elif not run.finished:
        log.warning("The last write did not finish. Run `stc label` again.")
    detected = run.selection.detect if run else None
    if chosen.needs_communities and selection.detect not in (None, detected):
        raise InputError(f"Run `stc label --detect {selection.detect}` first: it keeps them.")
    return run_from_library(database, selection, chosen, parameters)
