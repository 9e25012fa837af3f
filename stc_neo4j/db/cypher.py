"""Reads the files in cypher/, and rewrites their default names to those of a selection.

Labels and types cannot be parameters without losing indexes, so they are quoted into the text.
"""

import re
from functools import cache
from pathlib import Path

from stc_neo4j.db.selection import Selection, check_name

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel has the folder inside the package, a checkout beside it.
FOLDER = _PACKAGE / "cypher" if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parent / "cypher"

# One pass, so that a name that was put in is never rewritten in turn.
_REWRITTEN = re.compile(
    r"//[^\n]*"
    r"|\[\((?P<member>\w+)\)-\[:MEMBER_OF\]-\(c:Community\) \| c\.id\]"
    r"|(?::(?:Person|KNOWS|MEMBER_OF|Community|StcRun)|\.(?:id|strength))\b"
)


def quote(name: str) -> str:
    """A label, type or property name as Cypher text.

    >>> quote("a`b c")
    '`a``b c`'
    """
    check_name(name)
    return "`" + name.replace("`", "``") + "`"


def internal(name: str, selection: Selection | None = None, record_label: str = "StcRun") -> str:
    """One of our own queries."""
    return render(text_of(FOLDER / "internal" / f"{name}.cypher"), selection, record_label)


@cache
def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def render(text: str, selection: Selection | None, record_label: str = "StcRun") -> str:
    chosen = selection or Selection()
    spelled = {
        "Person": chosen.node_labels,
        "KNOWS": chosen.rel_types,
        "MEMBER_OF": (chosen.member_rel,),
        "Community": (chosen.community_label,),
        "id": (chosen.id_property,),
        "strength": (chosen.write_property,),
        "StcRun": (record_label,),
    }

    def rewrite(found: re.Match[str]) -> str:
        if found["member"]:
            return _communities_of(found["member"], chosen)
        if found[0].startswith("//"):
            return ""
        return found[0][0] + "|".join(map(quote, spelled[found[0][1:]]))

    return _REWRITTEN.sub(rewrite, text).strip()


def _communities_of(member: str, selection: Selection) -> str:
    """An expression for the list of a node's communities."""
    if selection.whole_graph:
        return "['all']"
    if selection.membership_property:
        # Adding to a list appends a value and concatenates a list.
        values = f"coalesce([] + {member}.{quote(selection.membership_property)}, [])"
        return f"[c IN {values} WHERE c = c AND c <> '']"
    pattern = f"({member})-[:{quote(selection.member_rel)}]-(c:{quote(selection.community_label)})"
    return f"[{pattern} | coalesce(c.id, c.name, elementId(c))]"
