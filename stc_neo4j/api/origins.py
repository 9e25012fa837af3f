"""The two places that a network comes from, behind one set of calls."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, cast, get_args

from stc_neo4j.api.options import Source, SourceOptions
from stc_neo4j.choices import Detector, Disconnected
from stc_neo4j.core.arrays import Codes
from stc_neo4j.core.capacity import Size
from stc_neo4j.core.network import Network
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.keywords import FileOptions

_SELECTION = ("node_labels", "rel_types", "id_property", "member_rel", "community_label")
_DATABASE_ONLY = ("database", "detect", *_SELECTION)
_FILES_ONLY = ("members", "nodes", *FileOptions.__annotations__)
_COMMUNITY_SOURCES = ("members", "member_rel", "community_property", "detect", "whole_graph")
_FLAGS = {"node_labels": "--node-label", "rel_types": "--rel-type"}


@dataclass(frozen=True)
class Stored:
    """What is known of the labels that came with a network."""

    rows: Codes
    options: dict[str, Any] = field(default_factory=dict)
    """Those of the run that made them."""


class Origin(Protocol):
    def size(self) -> Size: ...

    def read(self, tie_properties: Sequence[str], node_properties: Sequence[str]) -> RawNetwork:
        """The rows, with these properties among their columns."""

    def build(self, raw: RawNetwork, seed: int) -> Network: ...

    def stored(self) -> Stored:
        """The labels of the rows that `read` gave."""


def is_driver(source: object) -> bool:
    # Nobody has a driver without having imported its package, which takes a while.
    return "neo4j" in sys.modules and isinstance(source, sys.modules["neo4j"].Driver)


def checked(source: Source, options: SourceOptions, *, loading: bool = False) -> SourceOptions:
    """The options that were set, if they fit each other and the kind of source."""
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    if not given.get("whole_graph"):
        given.pop("whole_graph", None)
    if unknown := given.keys() - SourceOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    for key, kind in (("detect", Detector), ("disconnected", Disconnected)):
        if key in given:
            check_choice(key, given[key], kind)
    if not loading:
        if is_driver(source) and (found := [key for key in _FILES_ONLY if key in given]):
            raise InputError(f"{flag(found[0])} is for a network in files. Give --ties too.")
        if not is_driver(source) and (found := [key for key in _DATABASE_ONLY if key in given]):
            raise InputError(f"{flag(found[0])} is for a network in Neo4j, not for --ties.")
        sources = [key for key in _COMMUNITY_SOURCES if key in given]
        if "community_label" in given and "member_rel" not in given:
            sources.append("community_label")
        if len(sources) > 1:
            raise InputError(
                f"Choose one source of communities: {' or '.join(map(flag, sources))}."
            )
    return cast(SourceOptions, given)


def check_choice(name: str, value: object, choices: Any) -> None:
    if value not in get_args(choices):
        raise InputError(f"{flag(name)} is one of {', '.join(get_args(choices))}, not {value!r}.")


def flag(keyword: str) -> str:
    return _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
