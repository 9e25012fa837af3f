"""What the names that people give their columns mean."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

# Best first: "start" and "end" are times in a file that also has "from" and "to".
_END_WORDS = [
    ("source", "target"),
    ("from", "to"),
    *(("src", other) for other in ("dst", "dest", "tgt", "trg", "target")),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("sender", "recipient"),
    ("sender", "receiver"),
    ("caller", "callee"),
    ("ego", "alter"),
    ("follower", "followee"),
    ("follower", "followed"),
    ("user", "friend"),
    ("person", "friend"),
    ("start", "end"),
]
_FILLER = r"(?:node|vertex|user|person|name|id)*"
_PERSON = "node|vertex|user|person|actor|author|character|member|employee|student|name|id"
_VALUES = "weights?|value|count|strength|confidence|type|label|time|timestamp|date|year|since"

MEMBER_WORDS = ("member", "node", "vertex", "user", "person", "id", "actor", "author", "name")
NODE_WORDS = ("id", "node", "vertex", "user", "person", "member", "name", "label")
COMMUNITY_WORDS = (
    *("community", "communities", "group", "groups", "circle", "cluster", "modularityclass"),
    *("partition", "team", "club", "department", "class"),
)

_BULK_FIELD = re.compile(
    r"(?i)(?P<name>[^:]*):(?P<type>ID|START_ID|END_ID|LABEL|TYPE|IGNORE|int|long|short|byte|float"
    r"|double|boolean|char|string|point|date|(?:local)?(?:date)?time|duration)"
    r"(?P<list>\[\])?(?:\((?P<space>[^)]*)\))?(?:\{.*\})?"
)


class BulkField(NamedTuple):
    """A column in the header of Neo4j's bulk import, such as `tags:string[]`."""

    name: str
    type: str
    is_list: bool
    id_space: str | None


def bulk_field(name: str) -> BulkField | None:
    if match := _BULK_FIELD.fullmatch(name):
        return BulkField(match["name"], match["type"].lower(), bool(match["list"]), match["space"])
    return None


def find_bulk(names: Sequence[str], field_type: str) -> int | None:
    fields = map(bulk_field, names)
    return next((i for i, field in enumerate(fields) if field and field.type == field_type), None)


def plain(name: str) -> str:
    """A name without the case, spaces and punctuation in which its spellings differ.

    >>> plain(" Modularity_Class")
    'modularityclass'
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def find_name(names: Sequence[str], wanted: str) -> int | None:
    """The name as spelled, or else the only one that is the same when plain."""
    if wanted and wanted in names:
        return names.index(wanted)
    alike = [i for i, name in enumerate(names) if name and plain(name) == plain(wanted)]
    return alike[0] if len(alike) == 1 else None


def find_word(names: Sequence[str], words: Sequence[str], skip: int | None = None) -> int | None:
    """The column named by the earliest of `words`, as in "User", "user_id" or "User name"."""
    keys = ["" if i == skip else plain(name) for i, name in enumerate(names)]
    spellings = (word + ending for word in words for ending in ("", "id", "name"))
    return next((keys.index(spelling) for spelling in spellings if spelling in keys), None)


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a tie's two ends, if their names tell.

    >>> find_ends(["Year", "To", "From"]), find_ends(["n", "author_a", "author_b"])
    ((2, 1), (1, 2))
    """
    start, end = find_bulk(names, "start_id"), find_bulk(names, "end_id")
    if start is not None and end is not None:
        return start, end
    keys = [plain(name) for name in names]
    for words in _END_WORDS:
        first, second = (_shortest_with(keys, word) for word in words)
        if first is not None and second is not None and first != second:
            return first, second
    people = [i for i, key in enumerate(keys) if re.fullmatch(f"({_PERSON})+[12ab](id)?", key)]
    for first, second in combinations(people[:8], 2):
        stems = [re.sub(r"[12ab](id)?$", "", keys[i]) for i in (first, second)]
        if stems[0] == stems[1] and keys[first] != keys[second]:
            return (first, second) if keys[first] < keys[second] else (second, first)
    return None


def names_a_value(name: str) -> bool:
    """Whether a column of this name says something about a tie, and so is not one of its ends."""
    return re.fullmatch(_VALUES, plain(name)) is not None


def _shortest_with(keys: list[str], word: str) -> int | None:
    found = [i for i, key in enumerate(keys) if re.fullmatch(_FILLER + word + _FILLER, key[:40])]
    return min(found, key=lambda i: len(keys[i]), default=None)
