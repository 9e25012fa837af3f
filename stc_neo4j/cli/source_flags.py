"""The option groups that say where a network is."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.choices import Detector, Disconnected
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.file_flags import FileFlags
from stc_neo4j.cli.groups import given
from stc_neo4j.errors import InputError


def _option(panel: str, text: str, *names: str, metavar: str | None = "<name>") -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


@dataclass(frozen=True)
class SideFiles:
    members: Annotated[
        Path | None, _option("Files", "Who is in which community.", metavar="<file>")
    ] = None
    nodes: Annotated[
        Path | None, _option("Files", "A table of nodes and their properties.", metavar="<file>")
    ] = None


@dataclass(frozen=True)
class SelectionFlags:
    node_labels: Annotated[
        list[str] | None,
        _option("Selection", "The people's label; repeatable. Default: Person.", "--node-label"),
    ] = None
    rel_types: Annotated[
        list[str] | None,
        _option("Selection", "The ties' type; repeatable. Default: KNOWS.", "--rel-type"),
    ] = None
    id_property: Annotated[
        str | None, _option("Selection", "The property that names a person. Default: id.")
    ] = None


@dataclass(frozen=True)
class PropertyFlag:
    write_property: Annotated[
        str | None, _option("Selection", "The property for the labels. Default: strength.")
    ] = None


@dataclass(frozen=True)
class MembershipFlags:
    member_rel: Annotated[
        str | None, _option("Communities", "The memberships' type. Default: MEMBER_OF.")
    ] = None
    community_label: Annotated[
        str | None, _option("Communities", "The communities' label. Default: Community.")
    ] = None
    community_property: Annotated[
        str | None, _option("Communities", "A node property with a community, or a list of them.")
    ] = None


@dataclass(frozen=True)
class CommunityFlags:
    detect: Annotated[
        Detector | None, _option("Communities", "Let GDS find the communities.", metavar=None)
    ] = None
    whole_graph: Annotated[
        bool, _option("Communities", "Treat everybody as one community.", "--whole-graph")
    ] = False
    disconnected: Annotated[
        Disconnected | None,
        _option(
            "Communities",
            "For a community that the graph does not connect: keep each piece connected "
            "(the default), only the largest, or refuse.",
            metavar=None,
        ),
    ] = None


@dataclass(frozen=True)
class DatabaseFlags:
    """A network in Neo4j."""

    connection: ConnectionFlags
    selection: SelectionFlags
    stored: PropertyFlag
    memberships: MembershipFlags
    communities: CommunityFlags

    def options(self) -> SourceOptions:
        return options_from(self.selection, self.stored, self.memberships, self.communities)


@dataclass(frozen=True, kw_only=True)
class SourceFlags:
    """A network in Neo4j or in files."""

    ties: Annotated[
        Path | None, _option("Files", "Read the ties from a file, not Neo4j.", metavar="<file>")
    ] = None
    files: SideFiles
    reading: FileFlags
    neo4j: DatabaseFlags

    @contextmanager
    def open(self) -> Iterator[tuple[Source, SourceOptions]]:
        """Yield the first argument and the keywords of a public function."""
        options = self.neo4j.options() | options_from(self.files, self.reading)
        if self.ties is None:
            with self.neo4j.connection.open() as (driver, database):
                yield driver, options | database
        elif given(self.neo4j.connection):
            raise InputError("--ties reads a file in place of Neo4j. Drop the connection options.")
        else:
            yield self.ties, options


def options_from(*groups: Any) -> SourceOptions:
    return cast(SourceOptions, {key: value for g in groups for key, value in given(g).items()})
