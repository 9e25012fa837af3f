"""Downloads Maven artifacts, with mvn or jgo. The module `jars` checks what they bring."""

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from stc_neo4j import progress
from stc_neo4j.errors import DatabaseError
from stc_neo4j.local.release import Jar

_PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1"
_DOWNLOADING = "Downloading Neo4j"


def download(jars: Sequence[Jar], folder: Path) -> None:
    """Put each jar at its path under `folder`, by mvn if possible: it knows the user's mirrors."""
    if has_mvn():
        download_with_mvn(jars, folder)
    else:
        download_with_jgo(jars, folder)


def has_mvn() -> bool:
    """Whether mvn is installed and runs, which it does not without a Java of its own."""
    mvn = shutil.which("mvn")
    try:
        return mvn is not None and _run([mvn, "--version"]).returncode == 0
    except OSError:
        return False


def download_with_mvn(jars: Sequence[Jar], folder: Path) -> None:
    items = "".join(
        f"<artifactItem>{coordinates_xml(jar.group, jar.artifact, jar.version)}"
        f"<classifier>{jar.classifier}</classifier>"
        f"<outputDirectory>{jar.path.parent}</outputDirectory>"
        f"<destFileName>{jar.path.name}</destFileName></artifactItem>"
        for jar in jars
    )
    build = (
        f"<build><plugins><plugin>{coordinates_xml(*_PLUGIN.split(':'))}"
        f"<configuration><artifactItems>{items}</artifactItems></configuration>"
        "</plugin></plugins></build>"
    )
    with progress.task(_DOWNLOADING):
        run_dependency_plugin(folder, build, "copy")


def download_with_jgo(jars: Sequence[Jar], folder: Path, repository: str | None = None) -> None:
    """Download from the URL `repository`, by default the public one that jgo knows."""
    from jgo.maven import MavenContext

    context = MavenContext(
        repo_cache=folder / "jgo",
        remote_repos={"repository": repository} if repository else None,
        timeout=60,
    )
    with progress.task(_DOWNLOADING, len(jars)) as advance:
        for jar in jars:
            component = context.project(jar.group, jar.artifact).at_version(jar.version)
            try:
                downloaded = component.artifact(classifier=jar.classifier).resolve()
            except (OSError, RuntimeError) as error:
                # Only the kind of error is shown: its text may hold a proxy's password.
                raise DatabaseError(
                    f"Could not download {jar.coordinates} ({type(error).__name__}). Check the "
                    "network and the free disk space, then try again: the download resumes. "
                    "To use a mirror, install mvn."
                ) from error
            (folder / jar.path).parent.mkdir(exist_ok=True)
            downloaded.replace(folder / jar.path)
            advance(1)


def coordinates_xml(group: str, artifact: str, version: str) -> str:
    return (
        f"<groupId>{group}</groupId><artifactId>{artifact}</artifactId><version>{version}</version>"
    )


def run_dependency_plugin(folder: Path, project_xml: str, goal: str, *options: str) -> None:
    """Run one goal in `folder`, on a throwaway project that holds `project_xml`."""
    (folder / "pom.xml").write_text(
        f"<project><modelVersion>4.0.0</modelVersion>{coordinates_xml('stc', 'jars', '1')}"
        f"{project_xml}</project>",
        encoding="utf-8",
    )
    mvn = shutil.which("mvn") or "mvn"  # On Windows it is mvn.cmd, which only `which` finds.
    # Without the second flag, Maven remembers a failed download for a day.
    flags = ["--batch-mode", "--update-snapshots", "--quiet"]
    result = _run([mvn, *flags, f"{_PLUGIN}:{goal}", *options], folder)
    if result.returncode:
        lines = result.stdout.strip().splitlines() or ["no output"]
        cause = next((line for line in lines if "ERROR" in line), lines[-1])
        raise DatabaseError(
            "mvn could not download Neo4j. Check the network and Maven's settings.xml, then try "
            f"again. It said: {cause[:500]}"
        )


def _run(command: list[str], folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )
