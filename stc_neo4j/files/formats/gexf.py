"""GEXF 1.0 to 1.3, static or dynamic. A dynamic graph is read as all that it ever held."""

from collections.abc import Callable
from typing import Any, NamedTuple

from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.formats.networks import NetworkBuilder
from stc_neo4j.files.formats.xml_stream import Element, elements, value_reader
from stc_neo4j.files.values import from_values
from stc_neo4j.wording import logger_for

log = logger_for(__name__)

_as_text, _as_number = value_reader("string"), value_reader("double")
# The XML attributes of a node or an edge that become properties.
_BUILT_IN = {
    "label": _as_text,
    "kind": _as_text,
    "pid": _as_text,
    "weight": _as_number,
    "start": _as_number,
    "end": _as_number,
}


class _Attribute(NamedTuple):
    title: str
    read: Callable[[str], object]
    default: str | None = None


def read_gexf(file: InputFile) -> RawNetwork:
    """The nodes and edges with their attributes, but not their colours, sizes and positions."""
    builder = NetworkBuilder(file.name)
    declared: dict[str, dict[str, _Attribute]] = {"node": {}, "edge": {}}
    has_summed = False
    for element in elements(file, "GEXF"):
        given = element.attributes
        match element.tag:
            case "attvalue" if owner := element.within("node", "edge"):
                # Version 1.0 has "id" where later ones have "for".
                key = given.get("for", given.get("id", ""))
                owner.record.setdefault(key, []).append(given.get("value", ""))
            case "node":
                builder.add_node(given.get("id", ""), _record(element, declared["node"]))
            case "edge":
                record = _record(element, declared["edge"])
                has_summed |= len(element.record.get("weight", ())) > 1
                builder.add_tie(given.get("source", ""), given.get("target", ""), record)
            case "default" if element.parent:
                element.parent.record["default"] = element.text
            case "attribute" if element.parent:
                key, owners = given.get("id", ""), element.parent.attributes.get("class", "node")
                declared.get(owners.lower(), {})[key] = _Attribute(
                    given.get("title") or key,
                    value_reader(given.get("type", "string")),
                    element.record.get("default"),
                )
    if has_summed:
        log.info("%s: an edge's weights at different times were added up.", file.name)
    return _without_gephis_habits(builder.finish())


def _record(element: Element, declared: dict[str, _Attribute]) -> dict[str, object]:
    """The properties of a node or an edge, whose `record` has each attribute's texts."""
    record = {
        attribute.title: attribute.read(attribute.default)
        for attribute in declared.values()
        if attribute.default
    }
    for name, text in element.attributes.items():
        if name in _BUILT_IN:
            record[name] = _BUILT_IN[name](text)
    for key, texts in element.record.items():
        title, read, _ = declared.get(key) or _Attribute(key, _BUILT_IN.get(key, _as_text))
        record[title] = _over_time([read(text) for text in texts], is_weight=key == "weight")
    record.pop("networkx_key", None)
    return record


def _over_time(values: list[Any], *, is_weight: bool) -> object:
    """One value for those that an attribute took: the sum of weights, or else each that differs."""
    if len(values) == 1:
        return values[0]
    if is_weight and all(isinstance(value, int | float) for value in values):
        return sum(values)
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    distinct = list(dict.fromkeys(items))
    return distinct[0] if len(distinct) == 1 else distinct


def _without_gephis_habits(network: RawNetwork) -> RawNetwork:
    """Gephi leaves out a weight of 1, and repeats the id of a node that has no label."""
    weights, labels = network.row_columns.get("weight"), network.node_columns.get("label")
    if weights is not None and weights.dtype == object:
        network.row_columns["weight"] = from_values(1.0 if w is None else w for w in weights)
    if labels is not None and all(
        label in (node, None) for node, label in zip(network.ids.tolist(), labels, strict=True)
    ):
        del network.node_columns["label"]
    return network
