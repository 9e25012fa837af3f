"""The groups of flags that say where a network is."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from stc_neo4j.choices import Detector, Disconnected
from stc_neo4j.cli.connection import ConnectionFlags
from stc_neo4j.cli.file_flags import FileFlags
from stc_neo4j.cli.groups import given
from stc_neo4j.errors import InputError
from stc_neo4j.inputs import Source


def _option(panel: str, text: str, *names: str, metavar: str = "NAME") -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


NameFlag = Annotated[
    str | None, typer.Option(metavar="NAME", help="A node property to show in place of the id.")
]


@dataclass(frozen=True)
class SideFiles:
    members: Annotated[
        Path | None, _option("Files", "Who is in which community.", metavar="FILE")
    ] = None
    nodes: Annotated[
        Path | None, _option("Files", "A table of nodes and their properties.", metavar="FILE")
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
    write_property: Annotated[
        str | None, _option("Selection", "The property for the labels. Default: strength.")
    ] = None


@dataclass(frozen=True)
class FilterFlags:
    node_where: Annotated[
        str | None,
        _option("Selection", "Only people n that meet this Cypher condition.", metavar="CYPHER"),
    ] = None
    rel_where: Annotated[
        str | None,
        _option("Selection", "Only relationships r that meet this one.", metavar="CYPHER"),
    ] = None


@dataclass(frozen=True)
class MembershipFlags:
    member_rel: Annotated[
        list[str] | None,
        _option("Communities", "The memberships' type; repeatable. Default: MEMBER_OF."),
    ] = None
    community_label: Annotated[
        list[str] | None,
        _option("Communities", "The communities' label; repeatable. Default: Community."),
    ] = None
    community_property: Annotated[
        str | None, _option("Communities", "A node property with a community, or a list of them.")
    ] = None


@dataclass(frozen=True)
class CommunityFlags:
    detect: Annotated[
        Detector | None,
        _option("Communities", "Find them with leiden, or in GDS with louvain or sllpa."),
    ] = None
    whole_graph: Annotated[
        bool, _option("Communities", "Treat everybody as one community.", "--whole-graph")
    ] = False
    skip_communities: Annotated[
        list[str] | None,
        _option("Communities", "Leave this community out; repeatable.", "--skip-community"),
    ] = None
    community_level: Annotated[
        int | None,
        _option("Communities", "The item to use, from 1, of a list of levels.", metavar="N"),
    ] = None
    community_name_property: Annotated[
        str | None,
        _option("Communities", "What names a community node. Default: id, name or title."),
    ] = None
    disconnected: Annotated[
        Disconnected | None,
        _option(
            "Communities",
            "For a community that the graph does not connect: keep each of the pieces connected "
            "(the default), only the largest, or stop with an error.",
            metavar="RULE",
        ),
    ] = None


@dataclass(frozen=True)
class DatabaseFlags:
    """A network in Neo4j."""

    connection: ConnectionFlags
    selection: SelectionFlags
    filters: FilterFlags
    memberships: MembershipFlags
    communities: CommunityFlags

    def options(self) -> dict[str, Any]:
        return given(self.selection, self.filters, self.memberships, self.communities)


@dataclass(frozen=True, kw_only=True)
class SourceFlags:
    """A network in Neo4j or in files."""

    neo4j: DatabaseFlags
    ties: Annotated[
        Path | None, _option("Files", "Read the ties from a file, not Neo4j.", metavar="FILE")
    ] = None
    files: SideFiles
    reading: FileFlags

    @contextmanager
    def open(self) -> Iterator[tuple[Source, dict[str, Any]]]:
        """Yield the first argument and the keywords of a public function."""
        options = self.neo4j.options() | given(self.files, self.reading)
        if self.ties is None:
            with self.neo4j.connection.open() as (driver, database):
                yield driver, options | database
        elif given(self.neo4j.connection):
            raise InputError("--ties reads a file in place of Neo4j. Drop the connection options.")
        else:
            yield self.ties, options
