import socket

import pytest

from stc_neo4j.db import connect
from tests.commands import stc
from tests.db.live import on_both_releases


@on_both_releases
def test_a_wrong_or_missing_password(db, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "not the password")
    refused = stc("schema", code=3).err
    assert "NEO4J_PASSWORD" in refused
    assert "not the password" not in refused
    monkeypatch.delenv("NEO4J_PASSWORD")
    assert "NEO4J_PASSWORD" in stc("schema", code=2).err


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize("listening", [False, True])
def test_a_server_that_is_absent_or_mute(monkeypatch, scheme, listening):
    monkeypatch.setattr(connect, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        uri = f"{scheme}://127.0.0.1:{mute.getsockname()[1]}"
        refused = stc("label", "--uri", uri, code=3).err
    assert uri in refused
    assert refused.count("\n") == 1


def test_bad_addresses_and_none():
    assert "stc server start" in stc("label", code=2).err
    assert "neo4j://" in stc("label", "--uri", "127.0.0.1:1", code=2).err
    assert "secret" not in stc("label", "--uri", "bolt://me:secret@127.0.0.1:1", code=2).err
    assert "secret" not in stc("label", "--uri", "jdbc:neo4j://h?password=secret", code=2).err
    assert "empty" in stc("label", "--uri", "", code=2).err
    assert "no server" in stc("label", "--user", "me", code=2).err
    assert "gone.env" in stc("label", "--env-file", "gone.env", code=2).err


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_unknown_database(db, scheme):
    uri = f"{scheme}://127.0.0.1:{db.port}"
    assert "'other'" in stc("schema", "--uri", uri, "--database", "other", code=3).err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_aura_credentials_file_wins_over_the_environment(db, tmp_path, monkeypatch, encoding):
    (tmp_path / "aura.txt").write_text(
        "# Wait 60 seconds before connecting using these details\r\n"
        f"NEO4J_URI=neo4j://127.0.0.1:{db.port}\r\nNEO4J_USERNAME=neo4j\r\n"
        f"NEO4J_PASSWORD={db.address.password}\r\nAURA_INSTANCENAME=Instance01\r\n",
        encoding=encoding,
    )
    monkeypatch.setenv("NEO4J_PASSWORD", "another server's")
    monkeypatch.setenv("NEO4J_DATABASE", "elsewhere")
    assert stc("schema", "--env-file", tmp_path / "aura.txt", "--json").json["labels"] == {}
