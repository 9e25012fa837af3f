"""A server's home that the first release wrote opens whole."""

import json

from tests.commands import stc

KARATE = ("--node-label", "KarateMember")


def test_its_password_labels_and_run_record_are_all_there(released_server, monkeypatch):
    monkeypatch.setenv("STC_HOME", str(released_server.home))
    assert released_server.start().password == "notasecret"
    status = stc("server", "status", "--json").json
    assert (status["running"], status["browser_url"]) == (True, None)
    # Only the run record names the type of the ties and the source of the communities.
    checked = stc("check", *KARATE, "--json").json
    figures = ("strong", "weak", "violations", "communities", "broken_communities")
    assert [checked[name] for name in figures] == [32, 46, 32, 2, 0]
    marker = released_server.home / "server" / "server.json"
    assert json.loads(marker.read_text())["format"] == 1
