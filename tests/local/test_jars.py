"""Downloads, with three small jars: through mvn, and through jgo from a loopback server."""

import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from stc_neo4j.errors import DatabaseError, InputError
from stc_neo4j.local import jars, maven, pin
from stc_neo4j.local.release import DEFAULT_RELEASE
from stc_neo4j.machine import cache_folder

PINNED = DEFAULT_RELEASE.jars()
SAMPLE = [
    next(jar for jar in PINNED if jar.artifact == "neo4j-command-line"),
    next(jar for jar in PINNED if jar.classifier),
    next(jar for jar in PINNED if jar.artifact == "proc-sysinfo"),
]
pytestmark = pytest.mark.server
needs_mvn = pytest.mark.skipif(
    not (shutil.which("mvn") or os.environ.get("CI")), reason="mvn is optional, except in CI"
)


def release_of(sample, folder):
    jar_list = folder / "jars.txt"
    jar_list.write_text("".join(f"{jar.sha256}  {jar.coordinates}\n" for jar in sample))
    return replace(DEFAULT_RELEASE, jar_list=jar_list)


def cached_sums(cache):
    return {jars.sha256(path) for path in cache.rglob("*.jar")}


def sums(sample):
    return {jar.sha256 for jar in sample}


class Mirror(SimpleHTTPRequestHandler):
    """Serves a Maven repository, and spoils the last jar as `server.fault` says."""

    def do_GET(self):
        if self.path.endswith(".jar"):
            self.server.requested.append(self.path)
        if self.server.fault == "missing" and SAMPLE[-1].artifact in self.path:
            self.send_error(404)
        else:
            super().do_GET()

    def copyfile(self, source, output):
        content = source.read()
        if SAMPLE[-1].artifact in self.path and self.path.endswith(".jar"):
            content = {"cut": content[:100], "wrong": content[::-1]}.get(self.server.fault, content)
        output.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The sample from the user's cache, laid out as a Maven repository."""
    cached, folder = jars.install(DEFAULT_RELEASE, cache_folder()), tmp_path_factory.mktemp("maven")
    for jar in SAMPLE:
        home = folder.joinpath(*jar.group.split("."), jar.artifact, jar.version)
        home.mkdir(parents=True)
        name = "-".join(filter(None, (jar.artifact, jar.version, jar.classifier)))
        shutil.copy(cached / jar.path, home / f"{name}.jar")
    return folder


@pytest.fixture
def mirror(repository, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(Mirror, directory=repository)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.fault, server.requested = None, []
        url = f"http://127.0.0.1:{server.server_port}"
        server.download = partial(maven.download_with_jgo, repository=url)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def install(mirror, tmp_path):
    return partial(jars.install, release_of(SAMPLE, tmp_path), tmp_path, mirror.download)


@needs_mvn
def test_mvn_brings_the_pinned_jars(tmp_path):
    jars.install(release_of(SAMPLE, tmp_path), tmp_path / "a cache", maven.download_with_mvn)
    assert cached_sums(tmp_path / "a cache") == sums(SAMPLE)


@needs_mvn
def test_a_failure_of_mvn_is_reported_with_its_cause(tmp_path, monkeypatch):
    (tmp_path / ".mvn").mkdir()
    (tmp_path / ".mvn" / "maven.config").write_text("--offline")
    monkeypatch.setenv("MAVEN_OPTS", "-Dmaven.repo.local=empty")
    with pytest.raises(DatabaseError, match=r"mvn could not download.*offline"):
        maven.download_with_mvn(SAMPLE, tmp_path)


@needs_mvn
def test_an_mvn_that_is_missing_or_cannot_run_is_not_used(tmp_path, monkeypatch):
    assert maven.has_mvn()
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    assert not maven.has_mvn()
    monkeypatch.setenv("PATH", str(tmp_path))
    assert not maven.has_mvn()


def test_two_installs_at_once_download_each_jar_once(install, mirror, tmp_path):
    with ThreadPoolExecutor() as pool:
        first, second = pool.submit(install), pool.submit(install)
    assert first.result() == second.result()
    assert cached_sums(tmp_path) == sums(SAMPLE)
    assert len(mirror.requested) == len(SAMPLE)


@pytest.mark.parametrize(
    ("fault", "message"),
    [("cut", "Could not download"), ("missing", "Could not download"), ("wrong", "SHA-256")],
)
def test_a_bad_download_is_discarded_and_resumed(fault, message, install, mirror, tmp_path):
    mirror.fault = fault
    with pytest.raises(DatabaseError, match=message) as raised:
        install()
    assert SAMPLE[-1].coordinates in str(raised.value)
    assert cached_sums(tmp_path) == sums(SAMPLE[:-1])

    mirror.fault, mirror.requested = None, []
    install()
    assert cached_sums(tmp_path) == sums(SAMPLE)
    assert len(mirror.requested) == 1


def test_a_killed_download_gives_up_its_whole_jars_only(install, mirror, tmp_path):
    folder = install()
    abandoned = folder / "incoming-killed"
    abandoned.mkdir()
    (folder / "lib").rename(abandoned / "lib")
    (abandoned / SAMPLE[0].path).write_bytes(b"PK")
    mirror.requested = []
    install()
    assert cached_sums(tmp_path) == sums(SAMPLE)
    assert len(mirror.requested) == 1
    assert not abandoned.exists()


def test_a_jar_damaged_in_the_cache_is_replaced(install, tmp_path):
    (install() / SAMPLE[0].path).write_bytes(b"damaged")
    install()
    assert cached_sums(tmp_path) == sums(SAMPLE)


@pytest.mark.parametrize("name", ["a:b", "\N{HOT BEVERAGE}\N{ROCKET}"])
def test_a_cache_that_java_cannot_read_is_refused(name, mirror, tmp_path):
    with pytest.raises(InputError, match="STC_CACHE"):
        jars.install(DEFAULT_RELEASE, tmp_path / name, mirror.download)


def test_no_two_jars_share_a_file_name():
    assert len({jar.path.name.lower() for jar in PINNED}) == len(PINNED)


@needs_mvn
def test_pin_reproduces_a_line_of_the_shipped_list():
    jar = next(jar for jar in PINNED if jar.artifact == "zstd-jni")
    assert pin.jar_list([jar.coordinates]).splitlines()[1:] == [f"{jar.sha256}  {jar.coordinates}"]
