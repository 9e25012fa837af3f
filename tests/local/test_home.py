"""The home, the pid file and the commands, where no Neo4j has to run."""

import json
import subprocess
import sys

import psutil
import pytest
from typer.testing import CliRunner

from stc_neo4j.cli.server import app
from stc_neo4j.errors import DatabaseError, InputError
from stc_neo4j.local import Address, LocalServer, process
from stc_neo4j.local.home import ServerFolder

ADDRESS = Address("bolt://127.0.0.1:7687", "neo4j", "it's a ${secret} \\ #1")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The files of a stopped server in STC_HOME, as format 1 lays them out."""
    monkeypatch.setenv("STC_HOME", str(tmp_path))
    (tmp_path / "server" / "neo4j" / "data" / "databases").mkdir(parents=True)
    (tmp_path / "server" / "server.json").write_text('{"format": 1, "neo4j": "5.26.30"}')
    made = ServerFolder(tmp_path)
    made.write_address(ADDRESS)
    return made


@pytest.fixture
def bystander(folder):
    """A process that ignores SIGTERM and mentions the server's folder, but is not the server."""
    script = "import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN); print(); input()"
    command = [sys.executable, "-c", script, f"--home-dir={folder.neo4j}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        yield child
        child.kill()


def stc_server(*arguments, answer=None):
    return CliRunner().invoke(app, arguments, input=answer, catch_exceptions=False).stdout


def contents(path):
    return {file: file.read_bytes() for file in path.rglob("*") if file.is_file()}


def test_importing_is_light():
    script = "import sys, stc_neo4j.local; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"neo4j", "pandas", "numba", "jgo", "filelock"} & set(loaded)


def test_an_unused_home_stays_uncreated(tmp_path, monkeypatch):
    monkeypatch.setenv("STC_HOME", str(tmp_path / "unused"))
    assert not LocalServer().is_set_up
    assert "stc server start" in stc_server("status")
    assert json.loads(stc_server("status", "--json"))["running"] is False
    assert "not running" in stc_server("stop")
    assert "no local database" in stc_server("reset")
    assert not (tmp_path / "unused").exists()


def test_a_chosen_password_survives_the_file_and_is_never_shown(folder):
    assert folder.read_address() == ADDRESS
    for shown in (repr(ADDRESS), stc_server("status"), stc_server("status", "--json")):
        assert ADDRESS.uri in shown
        assert "secret" not in shown
    assert str(folder.credentials) in stc_server("status")


def test_a_reused_pid_is_not_signalled(folder, bystander):
    folder.pid_file.write_text(str(bystander.pid))
    assert LocalServer().status().pid is None
    assert not LocalServer().stop()
    assert LocalServer().reset()
    assert bystander.poll() is None


@pytest.mark.parametrize("text", ["", "junk", "-1", "9" * 30, "é"])
def test_a_garbled_pid_file_means_stopped(text, folder):
    folder.pid_file.write_text(text, encoding="utf-8")
    assert LocalServer().status().state == "stopped"


def test_a_process_that_will_not_stop_is_killed(bystander, caplog):
    process.end(psutil.Process(bystander.pid), patience=0.1)
    assert bystander.wait(10) == -9
    assert "killed" in caplog.text


@pytest.mark.parametrize("answer", ["", "\n", "n\n"])
def test_reset_needs_a_yes(answer, folder):
    with pytest.raises(InputError, match="--yes"):
        stc_server("reset", answer=answer)
    assert folder.store.exists()


@pytest.mark.parametrize(("arguments", "answer"), [([], "y\n"), (["--yes"], "")])
def test_reset_spares_the_users_files(arguments, answer, folder, tmp_path):
    theirs = [tmp_path / "notes.txt", tmp_path / "data" / "ties.csv", folder.path / "backup.dump"]
    for file in theirs:
        file.parent.mkdir(exist_ok=True)
        file.write_text("mine")
    (folder.neo4j / "import").symlink_to(tmp_path / "data")
    assert "Deleted" in stc_server("reset", *arguments, answer=answer)
    assert contents(tmp_path).keys() - {folder.path / "lock"} == set(theirs)
    assert not LocalServer().is_set_up


@pytest.mark.parametrize("action", [LocalServer.start, LocalServer.status, LocalServer.reset])
@pytest.mark.parametrize(
    ("marker", "message"),
    [(None, "no valid"), ("{", "no valid"), ("[]", "no valid"), ('{"format": 2}', "newer")],
)
def test_a_foreign_or_newer_folder_is_left_alone(action, marker, message, folder):
    folder.marker.unlink()
    if marker:
        folder.marker.write_text(marker)
    before = contents(folder.path)
    with pytest.raises(InputError, match=message):
        action(LocalServer())
    assert contents(folder.path) == before


def test_a_store_of_another_major_version_is_not_opened(folder):
    folder.marker.write_text('{"format": 1, "neo4j": "2026.04.0"}')
    with pytest.raises(InputError, match=r"Neo4j 2026\.04\.0"):
        LocalServer().start()


def test_lost_credentials_do_not_cost_the_data(folder):
    folder.credentials.unlink()
    with pytest.raises(DatabaseError, match=r"credentials\.env is missing"):
        LocalServer().start()
    assert folder.store.exists()


def test_a_home_that_is_a_file_names_the_variable(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(DatabaseError, match="STC_HOME"):
        LocalServer(tmp_path / "file").start()
