import networkx as nx
import pandas as pd

from benchmarks import paper


def test_one_command_rewrites_the_tables_and_nothing_else(tmp_path, monkeypatch):
    graph = nx.karate_club_graph()
    members = [(node, f"around {ego}") for ego in (0, 2, 5, 33) for node in [ego, *graph[ego]]]
    (tmp_path / "club").mkdir()
    for name, frame in {
        "ties": nx.to_pandas_edgelist(graph),
        "members": pd.DataFrame(members, columns=["member", "community"]),
    }.items():
        frame.to_csv(tmp_path / "club" / f"{name}.tsv.gz", sep="\t", index=False)
    before = paper.DOC.read_text(encoding="utf-8")
    (tmp_path / "paper.md").write_text(before, encoding="utf-8")
    for name, value in {
        "DOC": tmp_path / "paper.md",
        "TABLE_1": {"club": "34 77 0 0 4 0 0 0 0 0"},
        "TABLE_2": {"club": "1 2 3 4 5 6"},
        "TABLES_3_TO_5": {("club", "greedy"): "1 2 3 4"},
        "WEIGHTED_SETS": ["club"],
    }.items():
        monkeypatch.setattr(paper, name, value)
    monkeypatch.setattr("sys.argv", ["paper", str(tmp_path)])
    paper.main()
    after = paper.DOC.read_text(encoding="utf-8")
    assert "| club | 34 | 78 (77) |" in after
    assert after.count("| club |") == 6
    prose = [[line for line in doc.split("\n") if line[:1] != "|"] for doc in (before, after)]
    assert prose[0] == prose[1]
