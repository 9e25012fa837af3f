"""Values typed so that Neo4j can store them as properties."""

import ast
import datetime
import json
import math
import sys
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stc_neo4j.core.arrays import Column, as_text, objects
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.grid import SPREADSHEET_ERROR, ArrowArray, flags, matches
from stc_neo4j.files.tables.headers import BulkField, bulk_field, plain
from stc_neo4j.files.tables.table import Table
from stc_neo4j.wording import logger_for, shown

log = logger_for(__name__)

COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)
NOT_A_LITERAL = (ValueError, SyntaxError, TypeError, RecursionError, MemoryError)

# Leading zeros and plus signs mark codes and phone numbers, which stay text.
_INTEGER = r"-?(?:0|[1-9]\d*)"
_DECIMAL = rf"(?:{_INTEGER}(?:\.\d*)?|-?\.\d+)(?:[eE][-+]?\d{{1,2}})?|-?\d\.\d+[eE]-\d+"
_NO_NUMBER = rf"(?i)^(?:|na|n/a|nan|null|none|\\N|{SPREADSHEET_ERROR})$"
_USUAL_NAMES = ("weight", "label", "type", "strength", "confidence")
_BULK_NAMES = {"label": "labels", "type": "type"}
_BULK_TYPES = {
    **dict.fromkeys(("int", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: ("false", "true").index(text.lower()) == 1,
}


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def from_values(values: Iterable[object]) -> Column:
    stored = [_storable(value) for value in values]
    kinds = set(map(type, stored))
    if kinds in ({int}, {float}, {bool}):
        return np.array(stored, {int: np.int64, float: np.float64, bool: np.bool_}[kinds.pop()])
    return objects(stored)


def from_records(records: Sequence[Mapping[Any, object]]) -> dict[str, Column]:
    keys = dict.fromkeys(key for record in records for key in record if key != "")
    return {as_text(key): from_values(record.get(key) for record in records) for key in keys}


def other_columns(table: Table, taken: Collection[int]) -> dict[str, Column]:
    """Each column that is not `taken`, under the name of its property."""
    columns: dict[str, Column] = {}
    for position in table.used:
        name = table.names[position]
        field = bulk_field(name) if table.lines is not None else None
        if position in taken or (field and field.type == "ignore"):
            continue
        if not table.headed and (attributes := _from_dictionaries(table, position)) is not None:
            columns |= attributes
            continue
        if field:
            name = field.name or _BULK_NAMES.get(field.type, field.type)
            column = _from_declared(table, position, field)
        elif table.lines is None:
            column = _from_typed(table.columns[position])
        else:
            column = _from_text(table, position)
        is_usual = table.lines is not None and name.lower() in _USUAL_NAMES
        if is_usual and name.lower() not in [*table.names, *columns]:
            name = name.lower()
        columns[table.names[position] if name in columns else name] = column
    return columns


def _storable(value: Any) -> object:
    if is_missing(value):
        return None
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        value = str(value) if value.dtype.kind in "mM" else value.item()
    if isinstance(value, bool):
        return value
    if isinstance(value, int):
        return int(value) if -(2**63) <= value < 2**63 else str(value)
    if isinstance(value, float | Decimal):
        return float(value)
    if isinstance(value, COLLECTIONS):
        return _storable_list(
            sorted(value, key=str) if isinstance(value, set | frozenset) else value
        )
    if isinstance(value, Mapping):
        return json.dumps({str(key): _storable(item) for key, item in value.items()})
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value).encode(errors="backslashreplace").decode()


def _storable_list(values: Iterable[object]) -> list[Any]:
    """Neo4j's lists hold one type, and neither nulls nor lists."""
    items: list[Any] = [item for item in map(_storable, values) if item is not None]
    kinds = set(map(type, items))
    if kinds == {int, float} and all(float(item) == item for item in items):
        return [float(item) for item in items]
    if len(kinds) > 1 or list in kinds:
        return [as_text(item) for item in items]
    return items


def _spread(distinct: Column, encoded: ArrowArray) -> Column:
    """Rows with the same value share one Python object."""
    return np.asarray(distinct[encoded.indices.to_numpy()])


def _from_typed(column: ArrowArray) -> Column:
    if isinstance(column, np.ndarray):
        return from_values(column)
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    is_ready = column.type in (pa.int64(), pa.float64(), pa.bool_())
    if is_ready and not pc.any(pc.is_null(column, nan_is_null=True)).as_py():
        return np.asarray(column.to_numpy(zero_copy_only=False))
    try:
        encoded = pc.dictionary_encode(column, null_encoding="encode")
    except pa.ArrowNotImplementedError:
        return from_values(column.to_pylist())
    return _spread(from_values(encoded.dictionary.to_pylist()), encoded)


def _from_dictionaries(table: Table, position: int) -> dict[str, Column] | None:
    """The attributes in an edge list that networkx wrote, if this column holds them."""
    column = table.columns[position]
    if table.lines is None or not pc.all(pc.starts_with(column, "{")).as_py():
        return None
    encoded = pc.dictionary_encode(column)
    try:
        records = [dict(ast.literal_eval(text)) for text in encoded.dictionary.to_pylist()]
    except NOT_A_LITERAL:
        return None
    return {name: _spread(values, encoded) for name, values in from_records(records).items()}


def _from_declared(table: Table, position: int, field: BulkField) -> Column:
    parse: Any = _BULK_TYPES.get(field.type, str)
    encoded = pc.dictionary_encode(table.columns[position])
    values: list[object] = []
    for text in encoded.dictionary.to_pylist():
        try:
            if text and (field.is_list or field.type == "label"):
                values.append([parse(item.strip()) for item in text.split(";")])
            else:
                values.append(parse(text) if text else None)
        except ValueError:
            place = table.place(pc.index(table.columns[position], text).as_py())
            raise InputError(
                f"{place}: {shown(text)} does not fit the type of {table.describe(position)}."
            ) from None
    return _spread(from_values(values), encoded)


def _from_text(table: Table, position: int) -> Column:
    encoded = pc.dictionary_encode(table.columns[position])
    texts = encoded.dictionary
    present = ~matches(texts, _NO_NUMBER)
    parsed = _parse(texts.filter(present), decimal_comma=table.delimiter != ",")
    if parsed is None:
        _warn_of_stray_text(table, position, encoded, present)
        composed = [unicodedata.normalize("NFC", text) or None for text in texts.to_pylist()]
        return _spread(objects(composed), encoded)
    if present.all():
        return _spread(parsed.to_numpy(zero_copy_only=False), encoded)
    distinct = np.full(len(texts), None, object)
    distinct[present] = parsed.to_pylist()
    return _spread(distinct, encoded)


def _parse(texts: ArrowArray, *, decimal_comma: bool) -> ArrowArray | None:
    """As booleans or numbers, if all are and no digit is lost."""
    if not len(texts):
        return None
    if matches(texts, r"(?i)^(?:true|false)$").all():
        return pc.equal(pc.ascii_lower(texts), "true")
    texts = pc.replace_substring(texts, "\N{MINUS SIGN}", "-")
    whole = matches(texts, f"^{_INTEGER}$")
    if whole.all():
        try:
            return texts.cast(pa.int64())
        except pa.ArrowInvalid:
            return None
    if (whole & flags(pc.greater(pc.binary_length(texts), 15))).any():
        return None
    # "1,234" alone could as well be a thousand and more.
    telling = r"^-?(?:0,\d+|\d+,(?:\d\d?|\d{4,}))$"
    if decimal_comma and matches(texts, telling).any() and not matches(texts, r"\.").any():
        texts = pc.replace_substring(texts, ",", ".")
    if matches(texts, f"^(?:{_DECIMAL}|(?i:-?inf(?:inity)?))$").all():
        return texts.cast(pa.float64())
    return None


def _warn_of_stray_text(table: Table, position: int, encoded: ArrowArray, present: Column) -> None:
    codes = encoded.indices.to_numpy()
    numeric = matches(encoded.dictionary, r"^[-+]?[\d.]+(?:[eE][-+]?\d+)?$")
    stray = (present & ~numeric)[codes]
    if stray.any() and (numeric[codes].mean() > 0.5 or plain(table.names[position]) == "weight"):
        row = int(stray.argmax())
        log.warning(
            "%s: %s is not a plain number, so %s is kept as text.",
            *(table.place(row), shown(table.columns[position][row]), table.describe(position)),
        )
