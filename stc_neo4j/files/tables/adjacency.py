"""Rows that name a person and then all their ties: adjacency lists, and nominations in a survey."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stc_neo4j.core.arrays import Longs, texts
from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.grid import ArrowArray, Grid, is_number
from stc_neo4j.files.headers import (
    EGO_WORDS,
    find_ends,
    find_word,
    names_a_choice,
    numbered_series,
    sounds_like_a_column,
)
from stc_neo4j.files.keywords import FileOptions
from stc_neo4j.files.tables.ids import as_texts, encode, read_ids
from stc_neo4j.files.tables.nodes import with_node_rows
from stc_neo4j.files.tables.sample import Sample
from stc_neo4j.files.tables.table import Table
from stc_neo4j.files.values import is_marker
from stc_neo4j.wording import listed, logger_for, shown

log = logger_for(__name__)

_SAMPLE_ROWS = 20_000
_IF_PAIRS = "If each row is one tie, pass --ties-format pairs."


def looks_like_lists(grid: Grid) -> bool:
    """Whether rows without a header each start with another person, and go on with ids."""
    top = grid.first(_SAMPLE_ROWS)
    if not len(top) or top.filled.max() < 3 or len(pc.unique(top.column(0))) < len(top):
        return False
    rows = [[cell for cell in row[:200] if cell] for row in top.head(_SAMPLE_ROWS)]
    lengths, heads = set(map(len, rows)), {row[0] for row in rows}
    ties = {(row[0], cell) for row in rows for cell in row[1:]}
    named_heads = len(heads.intersection(cell for _, cell in ties)) / len(heads)
    # A colon after the first name can only announce a list.
    if grid.delimiter == ":" and len(lengths) > 1:
        return True
    if len(lengths) > 5:
        return named_heads >= 0.1
    later = [cell for row in rows for cell in row[2:]]
    ids = heads.union(row[1] for row in rows if len(row) > 1)
    if 2 * sum(cell in ids for cell in later) < len(later) or any(
        len({*row}) < len(row) for row in rows
    ):
        return False
    if heads.union(later).isdisjoint(row[1] for row in rows if len(row) > 1):
        return False
    if max(lengths) - min(lengths) > 1 or all((other, one) in ties for one, other in ties):
        return True
    # Rows of much the same length may as well be ties with properties.
    if named_heads < 0.25:
        return False
    if not all(map(is_number, later)):
        return True
    # Weights happen to be among the ids, but are not spread over most of them.
    columns = [*map(set, list(zip(*rows, strict=False))[1:]), set(later)]
    return len(rows) >= 10 and all(
        len(heads) < 2 * len(cells) and cells <= heads for cells in columns
    )


def may_have_header(grid: Grid) -> bool:
    """Whether the first row is as long as any, and has only words that come up nowhere else."""
    first = grid.row(0) if len(grid) > 1 else []
    is_longest = len(first) >= max(3, grid.widths.max(initial=0))
    return is_longest and not any(map(is_number, first)) and not _recur(first, grid)


def read_lists(grid: Grid, options: FileOptions) -> RawNetwork:
    """A tie from the first cell of each row to each of the others."""
    if _starts_with_header(grid, options):
        log.info("%s was taken as a header. If it holds ids, pass --no-header.", grid.place(0))
        grid = grid.after(1)
    heads = pc.utf8_rtrim(grid.column(0), ":")
    if (blank := pc.index(heads, "").as_py()) >= 0:
        raise InputError(f"{grid.place(blank)}: the id at the start of the row is missing.")
    is_later = np.ones(len(grid.cells), np.bool_)
    is_later[grid.starts[:-1]] = False
    rows = np.repeat(np.arange(len(grid)), grid.widths)[is_later]
    # Rows of one length could also be ties with a property, so that reading is worth a warning.
    is_guess = "ties_format" not in options and grid.filled.min() == grid.filled.max() > 2
    report = log.warning if is_guess else log.info
    report("%s: each row was read as a person and all their ties. %s", grid.name, _IF_PAIRS)
    return _network(grid.name, heads, grid.cells.filter(is_later), rows)


def find_nominations(table: Table, options: FileOptions) -> tuple[int, list[int]] | None:
    """The column of those who were asked, and the columns of whom they named, if there are such."""
    insist = options.get("ties_format") == "lists"
    is_settled = options.keys() & {"ties_format", "source_column", "target_column"}
    if len(table.used) < (2 if insist else 3) or (not insist and (is_settled or not table.headed)):
        return None
    series = numbered_series(table.names)
    choices = sorted(at for stem in series if names_a_choice(stem) for at in series[stem])
    if not insist and not series:
        return None
    sample = Sample(table, table.used[:200])
    others = [at for at in sample.codes if insist or not any(at in ats for ats in series.values())]
    ego = table.find(options.get("source_column"), "--source-column")
    if ego is None and not (others := [at for at in others if at not in choices]):
        return None
    if ego is None:
        ego = _ego(table, sample, others, [at for at in choices if at in sample.codes])
    if ego not in sample.codes:
        return ego, choices or [at for at in table.used if at != ego]

    def hold_ids(positions: list[int]) -> bool:
        named = sample.values(*(at for at in positions if at in sample.codes))
        shared = len(named & sample.values(ego))
        is_text = not sample.is_numeric(ego)
        return 2 * shared >= len(named) > 0 and (is_text or 2 * shared >= len(sample.distinct[ego]))

    if insist:
        rest = [at for at in table.used if at != ego]
        return ego, choices or [at for at in rest if hold_ids([at])] or rest
    if choices:
        # Two columns may also be the ends of a tie, beside the tie's own number.
        is_full = all((sample.codes[at] >= 0).all() for at in choices if at in sample.codes)
        if len(choices) > 2 or not is_full or (not sample.is_numeric(ego) and hold_ids(choices)):
            return ego, choices
        if find_word([table.names[ego]], EGO_WORDS[: EGO_WORDS.index("id")]) is not None:
            return ego, choices
        if hold_ids(choices) and not sample.repeats_within_rows([ego, *choices]):
            log.warning(
                "%s: each row was read as a person and their choices. %s", table.name, _IF_PAIRS
            )
            return ego, choices
    elif sample.is_unique(ego) and not (find_ends(table.names) and sample.is_numeric(ego)):
        for positions in series.values():
            if hold_ids(positions) and (len(positions) > 2 or not sample.is_numeric(ego)):
                choices += positions
        if choices and not (
            sample.is_numeric(ego)
            and sample.repeats_within_rows([at for at in choices if at in sample.codes])
        ):
            return ego, sorted(choices)
    return None


def read_nominations(
    table: Table, ego: int, choices: list[int], options: FileOptions
) -> RawNetwork:
    """A tie from each row's person to each one they named. Other columns describe the person."""
    log.info(
        "%s: ties from %s to each of %s.",
        *(table.name, table.describe(ego), listed((table.names[at] for at in choices), 5)),
    )
    asked = read_ids(table, [ego], missing=options.get("missing", ()))
    cells = pa.concat_arrays([as_texts(table.columns[at]) for at in choices])
    by_row = np.arange(len(cells)).reshape(len(choices), -1).T.ravel()
    heads = as_texts(table.columns[ego])
    network = _network(table.name, heads, cells.take(by_row), by_row % len(table))
    if len(asked.texts) < len(table):
        # A person with several rows has no one value in the other columns.
        return network
    names = ["" if at in choices else name for at, name in enumerate(table.names)]
    return with_node_rows(network, replace(table, names=names), ego)


def _ego(table: Table, sample: Sample, candidates: list[int], choices: list[int]) -> int:
    """The column that has most of the chosen ids; among equals, one that is named like it."""
    chosen = sample.values(*(choices or (at for at in sample.codes if at not in candidates)))
    named = find_word(
        [name if at in candidates else "" for at, name in enumerate(table.names)], EGO_WORDS
    )
    return max(candidates, key=lambda at: (len(sample.values(at) & chosen), at == named))


def _starts_with_header(grid: Grid, options: FileOptions) -> bool:
    if "header" in options:
        return options["header"]
    first, *rest = grid.head()
    words = [cell for cell in first if cell]
    if not rest or any(map(is_number, words)) or _recur(words, grid):
        return False
    if all(is_number(row[0].rstrip(":")) for row in rest) or all(map(sounds_like_a_column, words)):
        return True
    if len(words) > 1:
        log.warning(
            "%s was read as ties, though its names come up nowhere else. If it is a title or a "
            "header, pass --header.",
            grid.place(0),
        )
    return False


def _recur(cells: list[str], grid: Grid) -> bool:
    return any(grid.count(cell) > 1 for cell in cells[:20] if cell)


def _network(name: str, heads: ArrowArray, named: ArrowArray, rows: Longs) -> RawNetwork:
    """A tie from `heads[rows[i]]` to `named[i]`, unless that is blank or a code for nobody."""
    ids, codes = encode(pa.concat_arrays([heads, named]), tidy=True)
    sources, targets = codes[: len(heads)][rows], codes[len(heads) :]
    has_row = np.bincount(codes[: len(heads)], minlength=len(ids)) > 0
    # Surveys fill unused places with a code such as 0 or 99, which then comes twice in a row.
    pairs, counts = np.unique((rows.astype(np.int64) << 32) + targets, return_counts=True)
    repeated = set((pairs[counts > 1] & 0xFFFFFFFF).tolist())
    fillers = [
        code
        for code in np.flatnonzero(~has_row).tolist()
        if not ids[code]
        or is_marker(ids[code])
        or re.fullmatch(r"-?\d+" if code in repeated else r"-\d+", ids[code])
    ]
    if codes_for_nobody := [ids[code] for code in fillers if ids[code]]:
        log.warning("%s: %s was taken to mean nobody.", name, listed(codes_for_nobody, 5))
    is_node = np.ones(len(ids), np.bool_)
    is_node[fillers] = False
    renumbered = (np.cumsum(is_node) - 1).astype(np.int32)
    suspects = [
        ids[code]
        for code in np.flatnonzero(is_node & ~has_row)
        if re.fullmatch(r"0|99+", ids[code])
    ]
    if suspects:
        log.warning(
            "%s: %s is named but has no row, and was kept as a person. If it means nobody, "
            "pass --missing %s.",
            *(name, shown(suspects[0]), suspects[0]),
        )
    kept = is_node[targets]
    return RawNetwork(texts(ids)[is_node], renumbered[sources[kept]], renumbered[targets[kept]])
