"""The main job."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from time import perf_counter
from typing import TYPE_CHECKING, Unpack

import numpy as np

from stc_neo4j.api.options import FilePath, Source, SourceOptions
from stc_neo4j.api.origins import Origin, check_choice, is_driver
from stc_neo4j.api.recipe import Recipe
from stc_neo4j.api.result import Result
from stc_neo4j.api.sources import check_output, in_database, open_origin, require_communities
from stc_neo4j.choices import Method, Wedges
from stc_neo4j.core.arrays import STRONG, UNLABELED, WEAK, Codes, no_indices
from stc_neo4j.core.graph import count_each
from stc_neo4j.core.labeling import Labeling, count_flips, tie_marks
from stc_neo4j.core.metrics import summarize
from stc_neo4j.core.network import Network
from stc_neo4j.errors import InputError
from stc_neo4j.summary import Seconds, Summary
from stc_neo4j.wording import logger_for

if TYPE_CHECKING:
    from stc_neo4j.api.in_database import DatabaseOrigin

log = logger_for(__name__)


def label(
    source: Source,
    *,
    method: Method = "greedy",
    minimal: bool = False,
    seed: int = 0,
    effort: float | None = None,
    time_limit: float | None = None,
    pin_property: str | None = None,
    weight_property: str | None = None,
    confidence: int | None = None,
    keep: bool = False,
    wedges: Wedges = "grouped",
    overwrite: bool = False,
    dry_run: bool = False,
    out: FilePath | None = None,
    **options: Unpack[SourceOptions],
) -> Result:
    """Label every tie strong or weak so that strong ties keep each community connected.

    `source` is a Neo4j driver, a file, a frame of ties or a networkx graph. With a driver the
    labels are written onto the relationships, unless `dry_run`. Each keyword means what the
    flag of `stc label` with its name means.

    >>> import networkx as nx
    >>> result = label(nx.path_graph("abcd"), members={"team": ["a", "b", "c"]})
    >>> result.summary["violations"]
    1
    >>> result.to_pandas()
      source target strength
    0      a      b   strong
    1      b      c   strong
    2      c      d     weak
    """
    recipe = Recipe(
        method, minimal, seed, effort, time_limit, pin_property, weight_property, confidence, keep
    )
    recipe.check()
    check_choice("wedges", wedges, Wedges)
    if wedges == "explicit" and not is_driver(source):
        raise InputError("--wedges explicit is for a network in Neo4j, not for --ties.")
    if out is not None:
        check_output(out, source, options)

    started = perf_counter()
    origin = open_origin(source, options, "run" if keep else "model")
    database = in_database(source, origin)
    if database and database.run:
        recipe = recipe.continuing(database.run.options)
    with ThreadPoolExecutor(1) as meanwhile:
        # Numba sets itself up at the first kernel, which can be while we wait for the input.
        meanwhile.submit(count_each, no_indices(), 0)
        raw = origin.read(recipe.tie_properties, ())
    if database and not dry_run:
        _protect(database, recipe, overwrite)
    read_seconds = perf_counter() - started

    network = origin.build(raw, seed)
    if method != "sintos":
        require_communities(source, network)
    if database and wedges == "explicit":
        from stc_neo4j.db.wedges import with_explicit_wedges

        listing = perf_counter()
        nodes = database.rows.nodes
        network = with_explicit_wedges(database.database, database.selection, nodes, network)
        read_seconds += perf_counter() - listing
    settings, kept = recipe.settings(network), _kept_labels(origin, network) if keep else None
    solution, shares = recipe.solve(network, settings, kept)
    label_seconds = perf_counter() - started - read_seconds

    labeling = Labeling.of(network, solution.strong, shares)
    summary = summarize(labeling, settings.pins)
    summary["method"] = method
    if solution.lower_bound is not None:
        excess = summary["violations"] - solution.lower_bound
        summary["lower_bound"] = solution.lower_bound
        summary["gap"] = excess / max(1, summary["violations"])
        summary["optimal"] = excess == 0
    if kept is not None:
        summary["flipped"] = count_flips(kept, solution.strong)
    if solution.interrupted:
        summary["interrupted"] = True
        log.warning("Interrupted. Keeping the best labels so far.")

    writing, result = perf_counter(), Result(labeling, summary)
    summary["relationships_written"] = 0
    if out is not None:
        result.export(out)  # First, so that the labels outlive a database that fails.
    if database and not dry_run:
        _write(database, recipe, labeling, summary)
    summary["seconds"] = Seconds(
        read=round(read_seconds, 3),
        label=round(label_seconds, 3),
        write=round(perf_counter() - writing, 3),
    )
    return result


def _kept_labels(origin: Origin, network: Network) -> Codes:
    """A tie keeps its label when a relationship is added to it. Strong wins a disagreement."""
    rows = origin.stored().rows
    codes = np.zeros(network.tie_count, np.int8)
    for code in (WEAK, STRONG):
        codes[tie_marks(network, rows == code)] = code
    if not codes.any():
        log.warning("There are no stored labels to keep, so all are new.")
    return codes


def _protect(origin: "DatabaseOrigin", recipe: Recipe, overwrite: bool) -> None:
    from stc_neo4j.db.write import refuse_foreign_values

    selection, confidence = origin.selection, recipe.confidence is not None
    written = {selection.write_property, *([selection.confidence_property] * confidence)}
    if clash := written.intersection(recipe.tie_properties):
        raise InputError(
            f"{min(clash)!r} is both read and written, so its values would be lost. "
            "Choose another --write-property."
        )
    if not overwrite:
        rows, runs = origin.rows, origin.runs
        refuse_foreign_values(origin.database, selection, rows, runs, confidence=confidence)


def _write(origin: "DatabaseOrigin", recipe: Recipe, labeling: Labeling, summary: Summary) -> None:
    from stc_neo4j.db.write import write_labels

    row_tie, shares = labeling.network.row_tie, labeling.confidence
    summary["relationships_written"], summary["graph_changed"] = write_labels(
        origin.database,
        origin.selection,
        origin.rows,
        origin.runs,
        codes=np.where(row_tie < 0, np.int8(UNLABELED), labeling.codes[row_tie]),
        confidence=None if shares is None else shares[row_tie],
        detected=origin.detected,
        options=asdict(recipe),
        summary=summary,
    )
    if summary["graph_changed"]:
        log.warning(
            "The graph changed during the run, so some ties may have no label and some "
            "communities may be broken. `stc label --keep` brings the labels up to date."
        )
