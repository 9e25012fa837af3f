import networkx as nx
import pytest
from playwright.sync_api import expect

from stc_neo4j import InputError, compare, report
from stc_neo4j.pictures import page_data
from tests.commands import stc
from tests.pictures.networks import ODD_NAMES, oddly_named, stored_labels, too_large

KARATE = nx.karate_club_graph()


@pytest.fixture
def open_report(tmp_path, visit):
    def open_report(source, **keywords):
        report(source, tmp_path / "report.html", **keywords)
        return visit(tmp_path / "report.html")

    return open_report


def rows(page, section):
    found = page.locator(f"#{section} tbody tr").all_inner_texts()
    return [[cell.strip() for cell in row.split("\t")] for row in found]


def ink(page):
    """How much of the view is painted."""
    return page.locator("#view").evaluate(
        """(canvas) => {
            const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
            copy.drawImage(canvas, 0, 0);
            const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
            return data.reduce((sum, value, at) => sum + (at % 4 === 3 ? value : 0), 0);
        }"""
    )


def place_of(page, name):
    return page.evaluate(
        """(name) => {
            const node = network.names.indexOf(name);
            return { x: view.picture.xs[node], y: view.picture.ys[node] };
        }""",
        name,
    )


def test_the_command_writes_the_figures_of_compare(tmp_path, visit):
    ties, path = tmp_path / "karate.graphml", tmp_path / "karate.html"
    nx.write_graphml(KARATE, ties)
    stc("report", path, "--ties", ties, "--community-property", "club")
    page, table = visit(path), compare(KARATE, community_property="club")
    expect(page.locator(".lead")).to_contain_text("34 people and 78 ties, in 2 communities.")
    figures = [table.strong[0], table.violations[0], 0]
    expect(page.locator("#summary h2 b")).to_have_text(list(map(str, figures)))
    shown = [[row[at].split()[0] for at in (0, 2, 3, 4)] for row in rows(page, "methods")]
    assert shown == table.iloc[:, :4].astype(str).to_numpy().tolist()
    expect(page.locator("#part")).to_have_count(0)


def test_tells_what_is_wrong_with_stored_labels(open_report):
    ties, members = stored_labels()
    members |= {"apart": ["a", "e"], "with a stray": ["a", "b", "e"]}
    page = open_report(ties, members=members, methods="sintos")
    expect(page.locator("#summary")).to_contain_text("1 tie has no label.")
    expect(page.locator("#summary h2")).to_have_text(
        ["2 strong ties", "1 violation", "1 broken community"]
    )
    assert [row[0] for row in rows(page, "methods")] == ["this page", "sintos"]
    assert rows(page, "people") == [["b", "1", "2", "0", "2"]]
    assert rows(page, "communities") == [
        ["split", "2", "1", "0", "broken"],
        ["whole", "3", "2", "2", "connected"],
        ["with a stray", "3", "1", "1", "1 piece, connected"],
        ["apart", "2", "0", "0", "no tie inside"],
    ]


def test_the_switch_hides_weak_ties(open_report):
    page = open_report(KARATE, community_property="club")
    before = ink(page)
    page.get_by_label("Strong ties only").check()
    assert 0 < ink(page) < 0.9 * before
    page.get_by_label("Strong ties only").uncheck()
    assert ink(page) == pytest.approx(before, rel=0.01)


def test_zoom_keeps_the_person_under_the_pointer_and_reset_undoes_it(open_report):
    page = open_report(KARATE, community_property="club")
    person, other = place_of(page, "2"), place_of(page, "33")
    page.locator("#view").hover(position=person)
    expect(page.locator("#tip b")).to_have_text("2")
    page.mouse.wheel(0, -400)
    expect(page.locator("#tip")).to_be_hidden()
    assert place_of(page, "2") == pytest.approx(person, abs=3)
    assert abs(place_of(page, "33")["x"] - person["x"]) > 2 * abs(other["x"] - person["x"])
    page.mouse.down()
    page.locator("#view").hover(position={"x": person["x"] + 50, "y": person["y"]})
    page.mouse.up()
    assert place_of(page, "2")["x"] == pytest.approx(person["x"] + 50, abs=3)
    page.get_by_role("button", name="Reset").click()
    assert place_of(page, "33") == other


def test_names_stay_text(open_report):
    graph, members = oddly_named()
    page = open_report(graph, members=members)
    assert {row[0] for row in rows(page, "communities")} == set(ODD_NAMES)
    assert rows(page, "people") == [[ODD_NAMES[0], "21", "7", "0", "8"]]
    assert set(page.locator("#legend bdi").all_inner_texts()) == set(ODD_NAMES[1:])
    for name in ODD_NAMES:
        page.locator("#view").hover(position=place_of(page, name))
        expect(page.locator("#tip b")).to_have_text(name)
    page.get_by_label("Find a person").fill("zoe")
    page.keyboard.press("Enter")
    expect(page.locator("#focus")).to_have_text(ODD_NAMES[3])


def test_a_name_property_stands_in_for_ids(open_report):
    graph = nx.path_graph(3)
    graph.nodes[1]["name"] = "Bea"
    page = open_report(graph, whole_graph=True, name_property="name")
    page.get_by_role("button", name="Bea").click()
    expect(page.locator("#focus")).to_have_text("Bea")


def test_communities_can_be_searched_sorted_and_shown(open_report):
    members = {f"Circle {node}": [node, *KARATE[node]] for node in KARATE}
    page = open_report(KARATE, members=members)
    assert len(rows(page, "communities")) == 15
    page.get_by_role("button", name="Show more").click()
    assert len(rows(page, "communities")) == 34
    page.locator("#search").fill("circle 3")
    page.get_by_role("button", name="Community", exact=True).click()
    assert [row[0] for row in rows(page, "communities")] == [
        f"Circle {node}" for node in (3, 30, 31, 32, 33)
    ]
    page.get_by_role("button", name="Circle 30").click()
    shown = page.evaluate("view.focus.members.map((node) => Number(network.names[node]))")
    assert sorted(shown) == sorted(members["Circle 30"])
    page.locator("#search").fill("(")
    expect(page.locator("#matches")).to_have_text("None found")


def test_a_large_network_is_drawn_in_part_and_says_so(open_report, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_COMMUNITIES", 100)
    graph, members = too_large()
    page = open_report(graph, members=members)
    drawn = graph.subgraph(map(int, page.evaluate("network.names")))
    assert nx.is_connected(drawn)
    worst = rows(page, "people")[0][0]
    expect(page.locator("#part")).to_contain_text(f"the 1,500 people nearest to {worst},")
    expect(page.locator("#part")).to_contain_text(f"the {len(drawn.edges):,} ties among them")
    expect(page.locator("#communities")).to_contain_text("100 of the 300 communities")
    assert ink(page) > 0


def test_a_network_with_no_wedge_has_blanks(open_report):
    page = open_report(nx.path_graph(2), whole_graph=True)
    assert [row[3] for row in rows(page, "methods")] == ["0"] * 3
    expect(page.locator("#people")).to_contain_text("Nobody")


def test_never_replaces_a_file_that_is_no_page(tmp_path):
    path = tmp_path / "ties.csv"
    path.write_text("a,b\n")
    with pytest.raises(InputError, match=r"\.html"):
        report(KARATE, path, whole_graph=True)
    assert path.read_text() == "a,b\n"
