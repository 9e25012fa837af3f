"""Rewrites the tables in docs/paper.md: `python -m benchmarks.paper FOLDER_OF_SETS`.

The folder has a subfolder for each set, with ties.tsv.gz and members.tsv.gz.
"""

import argparse
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import stc_neo4j
from stc_neo4j.files.atomic import atomic_write

DOC = Path(__file__).parents[1] / "docs" / "paper.md"

# As printed in Rozenshtein, Tatti and Gionis (2017), under the name of our nearest set.
TABLE_1 = {
    "fb-circles": "4,039 88,234 2,888 55,896 191 0.64 2 23.15 44 1.53",
    "fb-features": "4,039 88,234 2,261 20,522 1,239 0.93 2 3.75 13 2.05",
    "lastfm-artists": "1,892 12,717 1,018 2,323 2,820 0.89 2 2.91 221 8.08",
    "lastfm-tags": "1,892 12,717 855 1,800 651 0.88 2 3.43 20 2.61",
    "delicious-bookmarks": "1,861 7,664 932 1,145 1,288 0.97 2 2.27 27 3.13",
    "delicious-tags": "1,861 7,664 1,507 2,752 4,167 0.96 2 2.26 68 6.25",
    "dblp-10k": "10,001 27,687 10,001 22,264 1,767 0.58 6 7.46 10 1.31",
    "youtube-10k": "10,002 72,215 10,001 15,445 5,323 0.69 2 4.02 82 2.14",
}
# Without the columns that are 0 or 1 by definition.
TABLE_2 = {
    "fb-circles": "0.002 0.15 61.05 0.20 1.05 8.76",
    "fb-features": "0.003 0.12 0.36 0.22 1.35 2.41",
    "lastfm-artists": "0.02 0.15 1.11 0.78 0.67 2.58",
    "lastfm-tags": "0.008 0.12 1.17 0.68 0.83 2.98",
    "delicious-bookmarks": "0.01 0.35 1.01 0.35 1.04 1.61",
    "delicious-tags": "0.10 0.45 1.02 0.66 0.80 1.74",
    "dblp-10k": "0.07 0.47 2.77 0.77 1.08 3.53",
    "youtube-10k": "0.01 0.16 1.21 0.98 0.49 3.30",
}
TABLES_3_TO_5 = {
    ("lastfm-artists", "greedy"): "0.91 0.90 0.36 0.39",
    ("lastfm-artists", "angluin"): "0.91 0.95 0.54 0.37",
    ("lastfm-artists", "sintos"): "0.88 0.90 0.14 0.12",
    ("lastfm-tags", "greedy"): "0.92 0.90 0.15 0.20",
    ("lastfm-tags", "angluin"): "0.92 0.95 0.26 0.16",
    ("lastfm-tags", "sintos"): "0.91 0.89 0.09 0.11",
    ("delicious-bookmarks", "greedy"): "0.93 0.67 0.15 0.57",
    ("delicious-bookmarks", "angluin"): "0.92 0.94 0.36 0.27",
    ("delicious-bookmarks", "sintos"): "0.92 0.64 0.13 0.49",
    ("delicious-tags", "greedy"): "0.81 0.66 0.32 0.55",
    ("delicious-tags", "angluin"): "0.82 0.87 0.50 0.41",
    ("delicious-tags", "sintos"): "0.75 0.62 0.22 0.35",
}
WEIGHTED_SETS = ("workplace", "vis-coauthors")
RANDOM_SEEDS = range(1, 11)

Row = Sequence[str]


def run(experiment: Callable[..., pd.DataFrame], folder: Path, **keywords: Any) -> pd.DataFrame:
    return experiment(folder / "ties.tsv.gz", members=folder / "members.tsv.gz", **keywords)


def beside(ours: Iterable[str], printed: str) -> list[str]:
    return [f"{our} ({their})" for our, their in zip(ours, printed.split(), strict=True)]


def statistics(sets: Path) -> Iterator[Row]:
    yield [
        "Set",
        "V",
        "E",
        "V₀",
        "E₀",
        "\N{SCRIPT SMALL L}",
        "avg(α₀)",
        "s_min",
        "s_avg",
        "t_max",
        "t_avg",
    ]
    for name, printed in TABLE_1.items():
        table = run(stc_neo4j.stats, sets / name).drop(columns=["open_wedges", "communities"])
        table.insert(4, "pieces", table.pop("pieces"))
        (row,) = table.to_dict("records")
        ours = [f"{v:.2f}" if isinstance(v, float) else f"{v:,}" for v in row.values()]
        pairs = zip(ours, printed.split(), strict=True)
        yield [name, *(our if our == their else f"{our} ({their})" for our, their in pairs)]


def comparison(sets: Path) -> Iterator[Row]:
    yield ["Set", "b", "s", "b_A / b", "s_A / s", "s_S / s", "c_S", "b_A / b, random orders"]
    for name, printed in TABLE_2.items():
        greedy, angluin, sintos = run(stc_neo4j.compare, sets / name).to_dict("records")
        figures = [
            greedy["strong_share"],
            angluin["violation_ratio"],
            angluin["strong_ratio"],
            sintos["strong_ratio"],
            sintos["mean_components"],
        ]
        ours = [f"{greedy['violation_share']:#.2g}", *(f"{figure:.2f}" for figure in figures)]
        shuffled = [
            run(stc_neo4j.compare, sets / name, methods=["greedy", "angluin"], seed=seed)
            for seed in RANDOM_SEEDS
        ]
        ratios = [table["violation_ratio"][1] for table in shuffled]
        yield [name, *beside(ours, printed), f"{min(ratios):.2f} to {max(ratios):.2f}"]


def holdout(sets: Path) -> Iterator[Row]:
    yield ["Set", "Method", "P_W", "R_W", "P_S", "R_S", "Base rate"]
    scores = ["weak_precision", "weak_recall", "strong_precision", "strong_recall"]
    for (name, method), printed in TABLES_3_TO_5.items():
        (row,) = run(stc_neo4j.holdout, sets / name, methods=method).to_dict("records")
        ours = [f"{row[score]:.2f} ± {row[f'{score}_std']:.2f}" for score in scores]
        yield [name, method, *beside(ours, printed), f"{row['base_rate']:.2f}"]


def truth(sets: Path) -> Iterator[Row]:
    shares = ["strong_share", "truth_precision", "truth_base_rate", "jaccard_precision"]
    yield ["Set", "Method", *(f"`{share}`" for share in shares), "Precision, random orders"]
    for name in WEIGHTED_SETS:
        table, *shuffled = (
            run(stc_neo4j.compare, sets / name, truth_property="weight", seed=seed)
            for seed in (0, *RANDOM_SEEDS)
        )
        for at, row in enumerate(table.to_dict("records")):
            others = [other["truth_precision"][at] for other in shuffled]
            spread = f"{min(others):.1%} to {max(others):.1%}"
            yield [name, row["method"], *(f"{row[share]:.1%}" for share in shares), spread]


def with_table(doc: str, name: str, rows: Sequence[Row]) -> str:
    """The doc with these rows between the markers of that name."""
    header, *body = rows
    rule = ["---" if title in ("Set", "Method") else "--:" for title in header]
    table = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))
    start, end = f"<!-- {name} -->\n", f"<!-- /{name} -->"
    doc, found = re.subn(f"(?s){start}.*?{end}", lambda _: f"{start}{table}{end}", doc)
    if found != 1:
        raise SystemExit(f"{DOC} must have one pair of markers for {name}, not {found}.")
    return doc


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, metavar="FOLDER_OF_SETS")
    sets = parser.parse_args().sets
    doc = DOC.read_text(encoding="utf-8")
    try:
        for table in (statistics, comparison, holdout, truth):
            doc = with_table(doc, table.__name__, list(table(sets)))
    except stc_neo4j.StcError as error:
        parser.error(str(error))
    with atomic_write(DOC) as file:
        file.write(doc.encode())
    print(f"Rewrote the tables in {DOC}.")


if __name__ == "__main__":
    main()
