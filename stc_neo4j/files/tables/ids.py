"""Columns of ids or community names, as distinct texts and positions in them."""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stc_neo4j.core.arrays import Flags, Indices, as_text
from stc_neo4j.errors import InputError
from stc_neo4j.files.export.conventions import unguarded
from stc_neo4j.files.formats.grid import SPREADSHEET_ERROR, STRING, ArrowArray, matches
from stc_neo4j.files.tables.properties import is_missing
from stc_neo4j.files.tables.table import Table
from stc_neo4j.wording import logger_for, shown

log = logger_for(__name__)


class Coded(NamedTuple):
    """Row i holds `texts[codes[i]]`. A missing value is ""."""

    texts: list[str]
    codes: Indices


def id_text(value: object) -> str:
    if is_missing(value):
        return ""
    text = value.decode(errors="backslashreplace") if isinstance(value, bytes) else as_text(value)
    # Half a surrogate pair can be stored neither in an array nor in a database.
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def encode(cells: ArrowArray, *, tidy: bool) -> Coded:
    """With `tidy`, spellings that only a program's way of saving tells apart become one."""
    encoded = pc.dictionary_encode(cells)
    coded = Coded(encoded.dictionary.to_pylist(), encoded.indices.to_numpy())
    if not tidy or matches(encoded.dictionary, r"^[\w-]*$").all():
        return coded
    texts = [tidy_text(text) for text in coded.texts]
    if all(_whole_number(text) for text in texts if text):
        texts = [_whole_number(text) or text for text in texts]
    return _respelled(coded, texts)


def tidy_text(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip()).replace("\xa0", " ")


def read_ids(table: Table, positions: list[int], *, required: bool = True) -> Coded:
    """These columns end to end."""
    cells = pa.concat_arrays([_as_texts(table.columns[position]) for position in positions])
    typed_by_hand = table.lines is not None and not table.verbatim
    coded = encode(cells, tidy=typed_by_hand)
    if table.verbatim and table.delimiter:
        coded = _respelled(coded, [unguarded(text) for text in coded.texts])
    if not required:
        return coded

    def first_place(marked: Flags) -> tuple[str, str, str]:
        """The row, column and text of the first cell that holds one of the marked ids."""
        codes = coded.codes.reshape(len(positions), -1).T
        row, side = divmod(int(marked[codes].argmax()), len(positions))
        return table.place(row), table.describe(positions[side]), coded.texts[codes[row, side]]

    distinct = pa.array(coded.texts, STRING)
    missing = matches(distinct, f"^(?:{SPREADSHEET_ERROR})?$" if typed_by_hand else "^$")
    if missing.any():
        place, column, text = first_place(missing)
        raise InputError(f"{place}: the id in {column} is {shown(text) if text else 'missing'}.")
    if typed_by_hand:
        for marked, doubt in _doubts(distinct):
            place, _, text = first_place(marked)
            log.warning("%s: the id %s %s.", place, shown(text), doubt)
    return coded


def _doubts(ids: ArrowArray) -> Iterator[tuple[Flags, str]]:
    """Ids that are kept as they are, but are more likely slips."""
    words = ~matches(ids, r"^-?\d+$")
    if not words.any():
        return
    if (rounded := matches(ids, r"^\d[.,]\d+E\+\d\d$")).any():
        yield rounded, "looks like a long id that a spreadsheet has rounded"
    elif words.mean() < 0.1:
        yield words, "is not a whole number, though most are"
    # Dictionary codes rise in the order of first appearance.
    folded = pc.dictionary_encode(pc.utf8_lower(ids)).indices.to_numpy()
    repeats = np.diff(np.maximum.accumulate(folded), prepend=-1) == 0
    if repeats.any():
        yield repeats, "differs from another only in letter case, and is kept apart"


def _respelled(coded: Coded, texts: list[str]) -> Coded:
    if texts == coded.texts:
        return coded
    merged = encode(pa.array(texts, STRING), tidy=False)
    return Coded(merged.texts, merged.codes[coded.codes])


def _whole_number(text: str) -> str | None:
    """
    >>> [_whole_number(text) for text in ("007", "12.0", "1.20e+01", "1.5", "1.2E+15")]
    ['007', '12', '12', None, None]
    """
    if re.fullmatch(r"-?[0-9]+", text):
        return text
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,30})(\.[0-9]{1,30})?([eE]\+[0-9]{1,2})?", text):
        number = Decimal(text)
        # Spreadsheets drop the last digits of numbers that have twelve or more.
        has_all_digits = int(number.as_tuple().exponent) <= 0 or abs(number) < 10**11
        if number == int(number) and has_all_digits:
            return str(int(number))
    return None


def _as_texts(column: ArrowArray) -> ArrowArray:
    if isinstance(column, np.ndarray):
        return pa.array(map(id_text, column), STRING)
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if column.type in (pa.string(), STRING) or pa.types.is_integer(column.type):
        return column.cast(STRING).fill_null("")
    if pa.types.is_floating(column.type):
        encoded = pc.dictionary_encode(column.cast(pa.float64()), null_encoding="encode")
        return pa.array(map(id_text, encoded.dictionary.to_pylist()), STRING).take(encoded.indices)
    return pa.array(map(id_text, column.to_pylist()), STRING)
