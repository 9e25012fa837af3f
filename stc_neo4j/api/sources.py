"""Opens whatever a public function was given as a network."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, cast

from stc_neo4j.api.options import FilePath, Source, SourceOptions, Ties
from stc_neo4j.api.origins import Origin, checked, is_driver
from stc_neo4j.core.arrays import Codes
from stc_neo4j.core.labeling import Labeling, agreed_codes
from stc_neo4j.core.network import Network
from stc_neo4j.core.tie_values import tie_pins
from stc_neo4j.errors import InputError
from stc_neo4j.methods.contract import Settings
from stc_neo4j.methods.greedy import greedy
from stc_neo4j.wording import logger_for

if TYPE_CHECKING:
    from neo4j import Driver

    from stc_neo4j.api.in_database import DatabaseOrigin, Defaults

log = logger_for(__name__)


@dataclass(frozen=True)
class Labeled:
    labeling: Labeling
    method: str | None
    """What made the labels, if that is known."""
    pins: Codes | None = None


def open_origin(source: Source, options: SourceOptions, defaults: "Defaults") -> Origin:
    """Imports only the side that is needed."""
    options = checked(source, options)
    if is_driver(source):
        from stc_neo4j.api.in_database import DatabaseOrigin

        return DatabaseOrigin(cast("Driver", source), options, defaults)
    from stc_neo4j.api.in_files import FileOrigin

    return FileOrigin(cast("Ties", source), options)


def in_database(source: Source, origin: Origin) -> "DatabaseOrigin | None":
    return cast("DatabaseOrigin", origin) if is_driver(source) else None


def read_network(
    source: Source,
    options: SourceOptions,
    *,
    tie_properties: Sequence[str] = (),
    node_properties: Sequence[str] = (),
    needs_communities: bool = True,
) -> Network:
    """The network, with the named properties among the columns of its `raw`."""
    origin = open_origin(source, options, "model or run")
    network = origin.build(origin.read(tie_properties, node_properties), seed=0)
    if needs_communities:
        require_communities(source, network)
    return network


def read_labeling(
    source: Source, options: SourceOptions, *, node_properties: Sequence[str] = ()
) -> Labeled:
    """The stored labels, or greedy's if no tie has one."""
    stored = read_stored(source, open_origin(source, options, "run"), node_properties)
    if stored.labeling.codes.any():
        return stored
    network = stored.labeling.network
    require_communities(source, network)
    log.info("No labels are stored, so these are greedy's, made in memory.")
    return Labeled(Labeling.of(network, greedy(network, Settings()).strong), "greedy")


def read_stored(source: Source, origin: Origin, node_properties: Sequence[str] = ()) -> Labeled:
    network = origin.build(origin.read((), node_properties), seed=0)
    stored, pins = origin.stored(), None
    database, name = in_database(source, origin), stored.options.get("pin_property")
    if database and name:
        raw = replace(network.raw, row_columns={name: database.tie_column(name, required=False)})
        pins = tie_pins(replace(network, raw=raw), name)
    labeling = Labeling(network, agreed_codes(network, stored.rows))
    return Labeled(labeling, stored.options.get("method"), pins)


def check_output(path: FilePath, source: Source, options: SourceOptions) -> None:
    """Refuse, before a long run, a file for labels that cannot or must not be written."""
    from stc_neo4j.files.export.labels import check_writable

    check_writable(path)
    for read in (source, options.get("members"), options.get("nodes")):
        with suppress(OSError):
            if isinstance(read, str | PathLike) and Path(path).samefile(read):
                raise InputError(f"{path} is also an input, and would be lost. Name another file.")


def require_communities(source: Source, network: Network) -> None:
    if len(network.communities.names):
        return
    ways = "--members FILE, --community-property or --whole-graph"
    if is_driver(source):
        ways = (
            "--member-rel with --community-label, --community-property, "
            "--detect leiden|louvain|sllpa or --whole-graph (`stc schema` shows likely ones)"
        )
    raise InputError(
        f"No communities were found. Name them with {ways}. "
        "To label with no regard to communities, use --method sintos."
    )
