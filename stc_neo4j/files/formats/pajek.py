"""Pajek's networks and partitions.

networkx's reader drops arc lists, fails on vertices that have no line, and merges those that
share a label; it has none for partitions.
"""

import re
from collections.abc import Iterator
from typing import cast

import numpy as np

from stc_neo4j.core.arrays import TEXT, Texts, no_indices
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.encodings import to_utf8, unix_line_ends
from stc_neo4j.files.formats.grid import is_number
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.tables.ids import tidy_text
from stc_neo4j.files.tables.properties import from_values
from stc_neo4j.files.tables.ties import TWO_MODE
from stc_neo4j.wording import shown

MAX_DECLARED_NODES = 50_000_000

_Tie = tuple[int, int, float | None]
_SECTIONS = ("*network", "*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def numbered_ids(count: int, name: str) -> RawNetwork:
    """The nodes 1 to `count`, which a file of a few bytes can declare."""
    if count > MAX_DECLARED_NODES:
        raise InputError(f"{name} declares more than the limit of {MAX_DECLARED_NODES:,} nodes.")
    ids = cast(Texts, np.arange(1, count + 1).astype(TEXT))
    return RawNetwork(ids, no_indices(), no_indices())


def read_pajek(source: InputFile, encoding: str | None) -> RawNetwork:
    """The ids are the vertices' numbers, and their names are in the column "label"."""
    section, size, matrix_row = "", 0, 0
    labels: dict[int, str] = {}
    ties: list[_Tie] = []
    for place, words in _lines(source, encoding):
        try:
            if words[0].startswith("*"):
                section, matrix_row = words[0].lower(), 0
                if section not in _SECTIONS or (section == "*vertices" and size):
                    raise InputError(
                        f"{place}: {shown(words[0])} is not part of a single network. "
                        "Save the network as a .net file, and a partition as a .clu file."
                    )
                if section == "*vertices":
                    size = int(words[1])
                    if len(words) > 2 and words[2].isdigit() and 0 < int(words[2]) < size:
                        raise InputError(f"{source.name} {TWO_MODE}.")
            elif section == "*vertices":
                labels[_vertex(words[0], size)] = tidy_text("".join(words[1:2]).strip('"'))
            else:
                ties += _ties(section, words, size, matrix_row)
                matrix_row += 1
        except (ValueError, IndexError):
            expected = f"vertex numbers from 1 to {size}" if size else "*Vertices and their number"
            raise InputError(f"{place}: expected {expected}: {shown(' '.join(words))}.") from None
    ids = numbered_ids(size, source.name).ids
    sources, targets = (np.array([tie[end] for tie in ties], np.int32) for end in (0, 1))
    network = RawNetwork(ids, sources, targets)
    if any(tie[2] is not None for tie in ties):
        # Pajek's weight is 1 unless it is given.
        network.row_columns["weight"] = from_values(1.0 if w is None else w for _, _, w in ties)
    if any(labels.values()):
        network.node_columns["label"] = from_values(labels.get(v) or None for v in range(size))
    return network


def read_partition(source: InputFile, encoding: str | None) -> list[str]:
    """The class of each vertex in turn."""
    classes = []
    for place, words in _lines(source, encoding):
        if words[0].lower() in ("*partition", "*vertices"):
            continue
        if len(words) > 1:
            raise InputError(
                f"{place}: a partition has one value a line, not {shown(' '.join(words))}. "
                "For another layout, pass --members-format."
            )
        classes.append(re.sub(r"^(\d+)\.0+$", r"\1", words[0].strip('"')))
    return classes


def _lines(source: InputFile, encoding: str | None) -> Iterator[tuple[str, list[str]]]:
    text = unix_line_ends(to_utf8(source.data, source.name, encoding)).decode()
    for number, line in enumerate(text.split("\n"), 1):
        words = re.findall(r'"[^"]*"|\S+', line)
        if words and not words[0].startswith(("%", "#", "```")):
            yield f"{source.name}, line {number}", words


def _vertex(word: str, size: int) -> int:
    if not 1 <= int(word) <= size:
        raise ValueError(word)
    return int(word) - 1


def _ties(section: str, words: list[str], size: int, matrix_row: int) -> list[_Tie]:
    if section == "*matrix":
        if len(words) != size or matrix_row >= size:
            raise ValueError(words)
        return [(matrix_row, v, weight) for v, weight in enumerate(map(float, words)) if weight]
    source = _vertex(words[0], size)
    if section.endswith("list"):
        return [(source, _vertex(word.lstrip("-"), size), None) for word in words[1:]]
    weight = words[2].replace(",", ".") if len(words) > 2 else ""
    return [(source, _vertex(words[1], size), float(weight) if is_number(weight) else None)]
