"""The keywords that say where a network is, in groups, each with its line of documentation."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, TypedDict, cast, get_args

from stc_neo4j.choices import Detector, Disconnected, chosen_sources
from stc_neo4j.errors import InputError
from stc_neo4j.files.file_options import FileOptions
from stc_neo4j.inputs import Members, NodeTable
from stc_neo4j.wording import flag


class ModelOptions(TypedDict, total=False):
    """The names under which Neo4j holds the people and their ties."""

    database: Annotated[str, "The Neo4j database. By default it is the user's home database."]
    node_labels: Annotated[str | Sequence[str], 'The label of the people. Default: "Person".']
    rel_types: Annotated[str | Sequence[str], 'The type of their ties. Default: "KNOWS".']


class FilterOptions(TypedDict, total=False):
    """The part of a graph in Neo4j that counts."""

    node_where: Annotated[
        str, "A Cypher condition on the node ``n`` that people must meet: ``n.tenant = 'acme'``."
    ]
    rel_where: Annotated[
        str, "A Cypher condition on the relationship ``r`` that ties must meet: ``r.rating > 0``."
    ]


class LabelProperty(TypedDict, total=False):
    write_property: Annotated[
        str,
        'The relationship property that holds the labels. Default: "strength". In a file it is '
        'the column of that name, or else the column "strength".',
    ]


class MembershipOptions(TypedDict, total=False):
    """How people are named, and where their memberships are."""

    id_property: Annotated[str, 'The node property that names a person in Neo4j. Default: "id".']
    member_rel: Annotated[
        str | Sequence[str],
        'The type that joins people to community nodes in Neo4j. Default: "MEMBER_OF".',
    ]
    community_label: Annotated[
        str | Sequence[str], 'The label of those community nodes. Default: "Community".'
    ]
    community_property: Annotated[
        str, "A node property or attribute that holds a person's community, or a list of them."
    ]


class CommunityOptions(MembershipOptions, total=False):
    """The other sources of communities, and the choice among those of a source."""

    detect: Annotated[
        Detector,
        'Find the communities with this algorithm. "leiden" works on any source; the others need '
        "Neo4j with Graph Data Science.",
    ]
    whole_graph: Annotated[bool, "Treat everybody as one community."]
    skip_communities: Annotated[
        str | int | Sequence[str | int], 'Communities to leave out, such as a placeholder "None".'
    ]
    community_level: Annotated[
        int, "Where `community_property` lists levels of a hierarchy, the one to use, from 1."
    ]
    community_name_property: Annotated[
        str, 'The property that names a community node. Default: "id", "name" or "title".'
    ]


class SideFiles(FileOptions, total=False):
    """What comes with ties that are not in Neo4j."""

    members: Annotated[
        Members,
        "Who is in which community: a file or frame, ``{community: members}``, "
        "``{node: community}``, pairs of a node and a community, or a list of communities.",
    ]
    nodes: Annotated[NodeTable, "A table with a row for each node, which gives their attributes."]


class RunOptions(LabelProperty, FilterOptions, ModelOptions, total=False):
    """What tells one run in Neo4j from another."""


class QueryOptions(CommunityOptions, RunOptions, total=False):
    """A labeled network in Neo4j."""


class LoadOptions(SideFiles, MembershipOptions, LabelProperty, ModelOptions, total=False):
    """A network to put into Neo4j, and the names to give it there."""


class SizeOptions(SideFiles, CommunityOptions, FilterOptions, ModelOptions, total=False):
    """A network in any source."""


class NetworkOptions(SizeOptions, total=False):
    """A network in any source, and the constraints that its communities make."""

    disconnected: Annotated[
        Disconnected,
        'For a community that the graph leaves in pieces: keep each of the "pieces" connected, '
        'which is the default, only the "largest", or raise an "error".',
    ]


class SourceOptions(NetworkOptions, LabelProperty, total=False):
    """All of the above."""


DATABASE_ONLY = (
    *ModelOptions.__annotations__,
    *FilterOptions.__annotations__,
    "id_property",
    "member_rel",
    "community_label",
    "community_name_property",
)
NOT_FOR_A_DATABASE = tuple(SideFiles.__annotations__)


def given_options(options: Mapping[str, Any]) -> SourceOptions:
    """Those keywords of a source that were set, each checked on its own."""
    known = SourceOptions.__annotations__
    given = {key: value for key, value in options.items() if key in known and value is not None}
    if not given.get("whole_graph"):
        given.pop("whole_graph", None)
    for key, kind in (("detect", Detector), ("disconnected", Disconnected)):
        if key in given:
            check_choice(key, given[key], kind)
    if isinstance(given.get("members"), Iterator):
        given["members"] = list(given["members"])  # A result may have to read them again.
    if "skip_communities" in given:
        given["skip_communities"] = as_texts(given["skip_communities"])
    level = given.get("community_level", 1)
    if not hasattr(level, "__index__") or level < 1:
        raise InputError(f"--community-level counts from 1, so it cannot be {level!r}.")
    return cast(SourceOptions, given)


def check_one_source(options: Mapping[str, Any]) -> None:
    """Refuse keywords that name more than one source of communities."""
    sources = [next(filter(options.__contains__, source)) for source in chosen_sources(options)]
    if len(sources) > 1:
        raise InputError(f"Choose one source of communities: {' or '.join(map(flag, sources))}.")


def refuse(options: Mapping[str, Any], keywords: Iterable[str], reason: str) -> None:
    """Raise an error with this reason if one of the keywords is among the options."""
    for keyword in filter(options.__contains__, keywords):
        raise InputError(f"{flag(keyword)} {reason}")


def check_choice(name: str, value: object, choices: Any) -> None:
    """Refuse a value that is not one of a `Literal` type's."""
    if value not in get_args(choices):
        raise InputError(f"{flag(name)} is one of {', '.join(get_args(choices))}, not {value!r}.")


def as_texts(values: object) -> list[str]:
    """One id or name, or several, each once and spelled as text."""
    from stc_neo4j.core.arrays import as_text

    if isinstance(values, str) or not isinstance(values, Iterable):
        return [as_text(values)]
    return list(dict.fromkeys(map(as_text, values)))
