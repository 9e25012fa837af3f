"""Which part of a database is the network, where its communities are, and where labels go."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from stc_neo4j.choices import Detector, Disconnected
from stc_neo4j.errors import InputError

COMMUNITY_OPTIONS = ("member_rel", "community_label", "community_property", "detect", "whole_graph")


@dataclass(frozen=True)
class Selection:
    node_labels: tuple[str, ...] = ("Person",)
    rel_types: tuple[str, ...] = ("KNOWS",)
    id_property: str = "id"
    write_property: str = "strength"
    member_rel: str = "MEMBER_OF"
    community_label: str = "Community"
    community_property: str | None = None
    detect: Detector | None = None
    whole_graph: bool = False
    disconnected: Disconnected = "pieces"

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Selection":
        """The selection that the keywords of a public function describe."""
        given = {field.name: options[field.name] for field in fields(cls) if field.name in options}
        for name in given.keys() & {"node_labels", "rel_types"}:
            given[name] = name_set(given[name])
            if not given[name]:
                raise InputError(f"{name} is empty. Give at least one name, or leave it out.")
        for value in given.values():
            for name in () if isinstance(value, bool | None) else name_set(value):
                check_name(name)
        return cls(**given)

    @property
    def key(self) -> str:
        """Equal for the selections that share a run record. Stored, so it must never change."""
        names = [self.node_labels, self.rel_types, self.write_property]
        return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:12]

    @property
    def confidence_property(self) -> str:
        return f"{self.write_property}_confidence"

    @property
    def detected_property(self) -> str:
        """The node property that keeps the communities that GDS found."""
        return f"stc_communities_{self.key}"

    @property
    def membership_property(self) -> str | None:
        return self.detected_property if self.detect else self.community_property

    def __str__(self) -> str:
        people = "|".join(self.node_labels)
        return f"(:{people})-[:{'|'.join(self.rel_types)}]-(:{people})"


def name_set(names: Any) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(sorted(set(names)))


def check_name(name: str) -> None:
    # Neo4j expands escapes before it looks for a closing backtick, so no backslash is safe.
    if not name or "\\" in name or "\0" in name:
        raise InputError(
            f"{name!r} cannot be a label, type or property: "
            "give a name that is not empty and has no backslash."
        )
