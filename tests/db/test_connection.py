import os
import pty
import select
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from socketserver import BaseRequestHandler, TCPServer

import pytest

from stc_neo4j.db.connection import connect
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


@pytest.mark.parametrize(
    ("pasted", "advice"),
    [
        ("http://localhost:7474", "'neo4j://localhost:7687'."),
        (" HTTP://[::1]:7474/browser/", "'neo4j://[::1]:7687'."),
        ("https://db.test:7473/browser/", "'neo4j+s://db.test:7687'."),
        ("http://me:secret@db.test:7474/db/neo4j/tx", "'neo4j://db.test:7687'."),
        ("https://ab12.databases.neo4j.io/browser/", "'neo4j+s://ab12.databases.neo4j.io'."),
        ("http://db.test/browser/?connectURL=bolt%3A%2F%2Fb.test%3A7690", "'bolt://b.test:7690'."),
        ("http://db.test/browser?connectURL=b.test:7690", "'neo4j://b.test:7690'."),
        (
            "https://browser.neo4j.io/?dbms=neo4j+ssc://me:secret@b.test&db=people",
            "'neo4j+ssc://b.test:7687' --database 'people'.",
        ),
        ("https://console.neo4j.io/projects/1", "neo4j+s://HOST."),
        ("http://secret:1/secret@db.test", "neo4j+s://HOST."),
        ("http://db.test/?dbms=bolt://me:secret", "neo4j+s://HOST."),
        ("http://[", "neo4j+s://HOST."),
    ],
)
def test_a_web_address_gets_the_bolt_address_to_try(monkeypatch, pasted, advice):
    monkeypatch.delattr(connect, "GraphDatabase")  # These hosts must never be contacted.
    refused = stc("schema", "--uri", pasted, code=2).err
    assert refused.rstrip().endswith(advice)
    assert "secret" not in refused


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize(
    "greeting", [b"HTTP/1.1 400 Bad Request\r\n\r\n", b"SSH-2.0\r\n", bytes(4)]
)
def test_a_port_where_something_else_listens(scheme, greeting):
    class Stranger(BaseRequestHandler):
        def handle(self):
            self.request.recv(20)
            self.request.sendall(greeting)

    with TCPServer(("127.0.0.1", 0), Stranger) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        refused = stc("schema", "--uri", f"{scheme}://127.0.0.1:{server.server_address[1]}", code=3)
        server.shutdown()
    assert "--uri" in refused.err
    assert ("7687" in refused.err.rpartition("Neo4j")[2]) == greeting.startswith(b"HTTP")


def at_the_prompt(typed):
    """Run a query in a terminal of its own and type at the prompt: its exit code and screen."""
    keyboard, terminal = pty.openpty()
    program = (
        "import fcntl, signal, termios; fcntl.ioctl(0, termios.TIOCSCTTY); "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from stc_neo4j.cli import main; main()"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", program, "query", "RETURN 6 * 7 AS answer", "--json"],
        **dict.fromkeys(("stdin", "stdout", "stderr"), terminal),
        start_new_session=True,
    )
    os.close(terminal)
    screen = b""
    with process, os.fdopen(keyboard, "r+b", buffering=0) as user, suppress(OSError):
        while select.select([user], [], [], 120)[0] and (more := user.read(4096)):
            screen += more
            # The prompt's last blank is written once the echo is off.
            if screen.endswith(b"Password for neo4j: "):
                user.write(typed.encode())
    return process.returncode, screen.decode()


def test_the_password_prompt(db, monkeypatch):
    monkeypatch.delenv("NEO4J_PASSWORD")
    code, screen = at_the_prompt(db.address.password + "\n")
    assert code == 0
    assert '[{"answer": 42}]' in screen
    assert db.address.password not in screen
    for typed, expected in (("mistyped\n", 3), ("\x03", 130), ("\x04", 130)):
        code, screen = at_the_prompt(typed)
        assert code == expected
        assert "Traceback" not in screen
        assert "mistyped" not in screen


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
