"""Figures like the paper's."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Unpack

from stc_neo4j.api.options import FilePath, Source, SourceOptions
from stc_neo4j.api.sources import read_labeling, read_network
from stc_neo4j.choices import Method
from stc_neo4j.core.arrays import Flags, as_text
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.core.network import Network
from stc_neo4j.errors import InputError
from stc_neo4j.evaluation.runs import method_names, need_communities, run_methods, run_settings
from stc_neo4j.pictures import parts
from stc_neo4j.pictures.figure import Subject, figure_format, write_figure
from stc_neo4j.pictures.scene import COLOURS, node_names
from stc_neo4j.wording import logger_for

log = logger_for(__name__)


def plot(
    source: Source,
    path: FilePath,
    *,
    methods: Method | Sequence[Method] | None = None,
    egos: str | int | Iterable[Hashable] = (),
    communities: str | int | Iterable[Hashable] = (),
    name_property: str | None = None,
    seed: int = 0,
    time_limit: float = 60.0,
    **options: Unpack[SourceOptions],
) -> None:
    """Draw the network to a .png, .svg or .pdf file, with strong ties solid and weak ones dashed.

    It shows the stored labels, or greedy's if there are none, or a panel for each of `methods`.
    `egos` limits it to these people and their neighbours, and each name in `communities` adds a
    panel with that community's strong ties. The labels are always those of the whole network.

    >>> import pathlib, tempfile, networkx as nx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "karate.svg")
    ...     plot(nx.karate_club_graph(), path, community_property="club", methods="sintos")
    ...     "2 of 2 communities broken" in path.read_text(encoding="utf-8")
    True
    """
    figure_format(path)
    settings = run_settings(seed, time_limit)
    ego_ids, community_names = _as_texts(egos), _as_texts(communities)
    if len(community_names) > len(COLOURS):
        raise InputError(
            f"A figure has room for {len(COLOURS)} communities. Drop some --community."
        )
    properties = [] if name_property is None else [name_property]
    if methods is None:
        stored = read_labeling(source, options, node_properties=properties)
        network, to_run = stored.labeling.network, []
        labelings = [(stored.method or "stored labels", stored.labeling)]
    else:
        to_run, labelings = method_names(methods), []
        network = read_network(
            source, options, node_properties=properties, needs_communities=need_communities(to_run)
        )
    names = node_names(network, name_property)
    ego_nodes = [parts.find_person(network, names, ego) for ego in ego_ids]
    chosen = [parts.find_community(network, name) for name in community_names]
    part = _choose_part(network, ego_nodes, chosen)
    for method, strong in run_methods(network, to_run, settings):
        labelings.append((method, Labeling.of(network, strong)))
    write_figure(path, Subject(labelings, part, names, ego_nodes, chosen))


def _as_texts(values: str | int | Iterable[Hashable]) -> list[str]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [as_text(values)]
    return list(dict.fromkeys(map(as_text, values)))


def _choose_part(network: Network, egos: list[int], communities: list[int]) -> Flags:
    if egos:
        part = parts.ego_networks(network, egos)
        subject, fix = "The ego networks have", "Name fewer people with --ego."
    else:
        part = parts.everybody_with_a_tie(network)
        subject, fix = "The network has", "Draw the people around someone with --ego ID."
        if communities and not parts.fits(network, part):
            log.info("The network is too large to draw, so only these communities are drawn.")
            part, subject = parts.members_of(network, communities), "The communities have"
    if not parts.fits(network, part):
        nodes, ties = parts.size_of(network, part)
        raise InputError(
            f"{subject} {nodes:,} people and {ties:,} ties, and a figure has room for "
            f"{parts.MOST_NODES:,} and {parts.MOST_TIES:,}. {fix}"
        )
    return part
