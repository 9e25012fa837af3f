"""Surveys with a row for each person who was asked (the ego), and a column for each choice."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from stc_neo4j.core.raw import RawNetwork
from stc_neo4j.files.file_options import FileOptions
from stc_neo4j.files.headers import (
    EGO_WORDS,
    find_ends,
    find_word,
    has_end_words,
    names_a_choice,
    numbered_series,
)
from stc_neo4j.files.tables.adjacency import IF_PAIRS, network_from_lists
from stc_neo4j.files.tables.ids import id_texts, read_ids
from stc_neo4j.files.tables.nodes import with_node_rows
from stc_neo4j.files.tables.sample import Sample
from stc_neo4j.files.tables.table import Table
from stc_neo4j.wording import listed, logger_for

log = logger_for(__name__)


def find_nominations(table: Table, options: FileOptions) -> tuple[int, list[int]] | None:
    """The column of the egos and the columns of their choices, if the table is such a survey."""
    insist = options.get("ties_format") == "lists"
    is_settled = options.keys() & {"ties_format", "source_column", "target_column"}
    if len(table.used) < (2 if insist else 3) or (not insist and (is_settled or not table.headed)):
        return None
    series = numbered_series(table.names)
    choices = sorted(at for stem in series if names_a_choice(stem) for at in series[stem])
    numbered = {at for positions in series.values() for at in positions}
    candidates = [at for at in table.used if at not in (choices if insist else numbered)]
    has_own_ends = has_end_words([table.names[at] for at in candidates])
    if not candidates or (not insist and (not series or has_own_ends)):
        return None

    sample = Sample(table, list(range(len(table.names))))
    ego = table.find(options.get("source_column"), "--source-column")
    if ego is None:
        ego = _ego(table, sample, candidates, choices or sorted(numbered.difference(candidates)))
    if insist:
        rest = [at for at in table.used if at != ego]
        return ego, choices or [at for at in rest if _name_egos(sample, ego, [at])] or rest
    if choices:
        return (ego, choices) if _are_choices(table, sample, ego, choices) else None
    choices = _choices_by_values(table, sample, ego, list(series.values()))
    return (ego, choices) if choices else None


def read_nominations(
    table: Table, ego: int, choices: list[int], options: FileOptions
) -> RawNetwork:
    """A tie from each row's person to each one they named. Other columns describe the person."""
    log.info(
        "%s: ties from %s to each of %s.",
        *(table.name, table.describe(ego), listed((table.names[at] for at in choices), 5)),
    )
    missing = options.get("missing", ())
    asked = read_ids(table, [ego], missing=missing)
    cells = pa.concat_arrays([id_texts(table.columns[at]) for at in choices])
    by_row = np.arange(len(cells)).reshape(len(choices), -1).T.ravel()
    heads = id_texts(table.columns[ego])
    network = network_from_lists(
        table.name, heads, cells.take(by_row), by_row % len(table), missing
    )
    if len(asked.texts) < len(table) or "" in asked.texts:
        log.info(
            "%s has rows that share an id or lack one, so its other columns were left out.",
            table.name,
        )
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


def _name_egos(sample: Sample, ego: int, positions: list[int]) -> bool:
    """Whether most values in these columns are egos. If numbers, they must cover most egos too."""
    named = sample.values(*positions)
    shared = len(named & sample.values(ego))
    is_spread = not sample.is_numeric(ego) or 2 * shared >= len(sample.distinct[ego])
    return 2 * shared >= len(named) > 0 and is_spread


def _are_choices(table: Table, sample: Sample, ego: int, choices: list[int]) -> bool:
    """Whether columns such as "friend1" and "friend2" are an ego's choices, not a tie's ends."""
    if find_word([table.names[ego]], ("ego", "respondent")) is not None:
        return True
    if not sample.values(ego) & sample.values(*choices):
        return False
    if len(choices) > 2 or any((sample.codes[at] < 0).any() for at in choices):
        return True
    if not _name_egos(sample, ego, choices) or sample.repeats_within_rows([ego, *choices]):
        return False
    if sample.is_numeric(ego):
        # The first column may also number the ties.
        log.warning("%s: each row was read as a person and their choices. %s", table.name, IF_PAIRS)
    return True


def _choices_by_values(
    table: Table, sample: Sample, ego: int, series: list[list[int]]
) -> list[int]:
    """The numbered columns that hold egos, in a survey whose names, such as "Q3_1", say nothing."""
    is_numeric = sample.is_numeric(ego)
    if not sample.is_unique(ego) or (is_numeric and find_ends(table.names)):
        return []
    enough = [positions for positions in series if len(positions) > 2 or not is_numeric]
    choices = sorted(
        at for positions in enough if _name_egos(sample, ego, positions) for at in positions
    )
    # Answers on a scale are among numeric ids too, but one person gives the same answer twice.
    return [] if choices and is_numeric and sample.repeats_within_rows(choices) else choices
