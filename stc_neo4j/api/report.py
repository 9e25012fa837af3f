"""A labeling as one web page."""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

import numpy as np

from stc_neo4j.api.options import FilePath, Source, SourceOptions
from stc_neo4j.api.sources import read_labeling
from stc_neo4j.choices import Method
from stc_neo4j.core.metrics import summarize
from stc_neo4j.errors import InputError
from stc_neo4j.evaluation.comparison import compare_labelings
from stc_neo4j.evaluation.runs import PAPERS_METHODS, method_names, run_methods, run_settings
from stc_neo4j.files.atomic import check_destination
from stc_neo4j.pictures.page import Contents, write_page
from stc_neo4j.pictures.scene import node_names


def report(
    source: Source,
    path: FilePath,
    *,
    methods: Method | Sequence[Method] = PAPERS_METHODS,
    name_property: str | None = None,
    seed: int = 0,
    time_limit: float = 60.0,
    **options: Unpack[SourceOptions],
) -> None:
    """Write an .html file about the stored labels, or about greedy's if there are none.

    It works offline. It has a summary, a network view, the labels beside those of `methods`, the
    communities, and the people with the most violations.

    >>> import pathlib, tempfile, networkx as nx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "karate.html")
    ...     report(nx.karate_club_graph(), path, community_property="club")
    ...     "34 people and 78 ties" in path.read_text(encoding="utf-8")
    True
    """
    # Also keeps a slip of the hand from replacing the user's data with a page.
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report is a web page, so end the name {path} in .html.")
    check_destination(path)
    to_run, settings = method_names(methods), run_settings(seed, time_limit)
    properties = [] if name_property is None else [name_property]
    stored = read_labeling(source, options, node_properties=properties)
    labeling, network = stored.labeling, stored.labeling.network
    names = node_names(network, name_property)
    others = [
        (method, strong)
        for method, strong in run_methods(network, to_run, settings)
        if method != stored.method or not np.array_equal(strong, labeling.strong)
    ]
    comparison = compare_labelings(network, [(stored.method or "", labeling.strong), *others])
    summary = summarize(labeling, stored.pins)
    write_page(path, Contents(labeling, stored.method, summary, comparison, names))
