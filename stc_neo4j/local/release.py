"""Which Neo4j to run: its pinned jars, and what it needs to start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self


class Jar(NamedTuple):
    """One Maven artifact, and the only content that is accepted for it."""

    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @classmethod
    def from_line(cls, line: str) -> Self:
        """Read `SHA256  GROUP:ARTIFACT:VERSION[:CLASSIFIER]`."""
        sha256, coordinates = line.split()
        return cls(sha256, *coordinates.split(":"))

    @property
    def coordinates(self) -> str:
        return ":".join(filter(None, (self.group, self.artifact, self.version, self.classifier)))

    @property
    def path(self) -> Path:
        """Where the jar lies within the cache folder of its release."""
        # Neo4j registers procedures only from its plugin folder. The group is part of the file
        # name because Neo4j and Graph Data Science have artifacts of the same name.
        folder = "plugins" if self.group == "org.neo4j.gds" else "lib"
        return Path(folder, self.coordinates.replace(":", "-") + ".jar")


@dataclass(frozen=True)
class Release:
    """A version of Neo4j. `jar_list` is a file that `stc_neo4j.local.pin` wrote."""

    version: str
    jar_list: Path
    main_class: str
    java_versions: tuple[int, ...]
    settings: Mapping[str, str] = field(default_factory=dict)

    def jars(self) -> list[Jar]:
        return read_jar_list(self.jar_list)


def read_jar_list(path: Path) -> list[Jar]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [Jar.from_line(line) for line in lines if line and not line.startswith("#")]


BROWSER_JAR_LIST = Path(__file__).with_name("browser-jars.txt")


DEFAULT_RELEASE = Release(
    version="5.26.30",
    jar_list=Path(__file__).with_name("jars.txt"),
    main_class="org.neo4j.server.CommunityEntryPoint",
    java_versions=(17, 21),
    settings={
        "dbms.security.procedures.unrestricted": "gds.*",
        # Otherwise every stop idles for ten seconds after the databases have closed.
        "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
    },
)
