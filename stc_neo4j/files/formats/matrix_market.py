"""Matrix Market, through SciPy."""

import io
import re
from dataclasses import replace

import numpy as np

from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.encodings import unix_line_ends
from stc_neo4j.files.formats.failures import parsing
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.formats.networks import TWO_MODE, numbered_nodes, with_matrix_ties
from stc_neo4j.files.values import from_values

_ADVICE = " If it is only a list of ties, with no line of sizes, pass --format text."


def read_matrix_market(file: InputFile) -> RawNetwork:
    """The entries of a square matrix as ties between the nodes 1 to n."""
    from scipy.io import mminfo, mmread
    from scipy.sparse import coo_array

    # Network Repository's files start with one percent sign.
    data = _with_sizes(b"%%" + unix_line_ends(file.utf8()).lstrip().lstrip(b"%") + b"\n")
    with parsing(file.name, "Matrix Market", _ADVICE):
        rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
        if rows != columns:
            raise InputError(f"{file.name} is not square: it {TWO_MODE}.{_ADVICE}")
        if entries > len(data):
            raise InputError(f"{file.name} is too short for its {entries:,} entries.{_ADVICE}")
        network = numbered_nodes(rows, file.name)
        if layout == "array":
            return with_matrix_ties(network, mmread(io.BytesIO(data)).astype(np.float64))
        matrix = coo_array(mmread(io.BytesIO(data)))
    # SciPy mirrors the half that a symmetric file lists.
    keep = (matrix.row >= matrix.col) | (symmetry == "general")
    sources, targets = (ends[keep].astype(np.int32) for ends in (matrix.row, matrix.col))
    weights = {} if field == "pattern" else {"weight": from_values(matrix.data[keep].tolist())}
    return replace(network, sources=sources, targets=targets, row_columns=weights)


def _with_sizes(data: bytes) -> bytes:
    """Restore the line of sizes if it was written as the last comment, as Network Repository does.

    The comment is believed only if one of its numbers is that of the lines below it.
    """
    comments = re.match(rb"(?:%.*\n)*", data)
    top = comments[0] if comments else b""
    sizes = re.search(rb"(?m)^%\s*(\d{1,12}) +(\d{1,12}) +(\d{1,12}) *\n\Z", top)
    if sizes is None:
        return data
    body = data[len(top) :].strip()
    first, middle, last = map(int, sizes.groups())
    count = body.count(b"\n") + 1
    # The entries are counted last as in the format, or first as in KONECT's files.
    if (first, last) != (middle, count) and (first, last) != (count, middle):
        return data
    return b"%b%d %d %d\n%b\n" % (top, middle, middle, count, body)
