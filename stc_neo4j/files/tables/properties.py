"""The columns of a table as properties, with the types that their text spells."""

import ast
import unicodedata
from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stc_neo4j.core.arrays import Column, objects
from stc_neo4j.errors import InputError
from stc_neo4j.files.cell_lists import split_declared
from stc_neo4j.files.formats.grid import ArrowArray, flags, matches
from stc_neo4j.files.headers import BulkField, bulk_field, plain
from stc_neo4j.files.tables.table import Table
from stc_neo4j.files.values import SPREADSHEET_ERROR, from_records, from_values
from stc_neo4j.wording import logger_for, shown

log = logger_for(__name__)

_NOT_A_LITERAL = (ValueError, SyntaxError, TypeError, RecursionError, MemoryError)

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


def _spread(distinct: Column, encoded: ArrowArray) -> Column:
    """The value of each row. Rows with the same value share one Python object."""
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
    except _NOT_A_LITERAL:
        return None
    return {name: _spread(values, encoded) for name, values in from_records(records).items()}


def _from_declared(table: Table, position: int, field: BulkField) -> Column:
    parse: Any = _BULK_TYPES.get(field.type, str)
    encoded = pc.dictionary_encode(table.columns[position])
    values: list[object] = []
    for text in encoded.dictionary.to_pylist():
        try:
            if text and (field.is_list or field.type == "label"):
                values.append([parse(item) for item in split_declared(text, ";|")])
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
    """The texts as booleans or as numbers, or None unless all are and no digit is lost."""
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
