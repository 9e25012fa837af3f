"""Print a release's jar list: `python -m stc_neo4j.local.pin GROUP:ARTIFACT:VERSION...`.

Where the roots disagree on a dependency's version, the first one wins: name Neo4j first.
"""

import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from stc_neo4j.local import maven
from stc_neo4j.local.jars import sha256
from stc_neo4j.local.release import Jar

_RESOLVED = re.compile(
    r"(?P<group>[\w.-]+):(?P<artifact>[\w.-]+):jar:(?:(?P<classifier>[\w.-]+):)?"
    r"(?P<version>[\w.+-]+):(?:compile|runtime):(?P<file>.+?\.jar)(?=\s|\x1b|$)"
)


def jar_list(roots: Sequence[str]) -> str:
    """Resolve `roots` with mvn, and return the text that `Release.jars` reads."""
    dependencies = "".join(
        f"<dependency>{maven.coordinates_xml(*root.split(':'))}</dependency>" for root in roots
    )
    with tempfile.TemporaryDirectory() as folder:
        maven.run_dependency_plugin(
            Path(folder),
            f"<dependencies>{dependencies}</dependencies>",
            "list",
            "-DincludeScope=runtime",
            "-DoutputAbsoluteArtifactFilename=true",
            "-DoutputFile=resolved.txt",
        )
        resolved = Path(folder, "resolved.txt").read_text(encoding="utf-8")
    jars = [
        Jar(sha256(Path(file)), group, artifact, version, classifier)
        for group, artifact, classifier, version, file in _RESOLVED.findall(resolved)
    ]
    lines = [
        f"{jar.sha256}  {jar.coordinates}" for jar in sorted(jars, key=lambda j: j.coordinates)
    ]
    return "\n".join([f"# python -m stc_neo4j.local.pin {' '.join(roots)}", *lines, ""])


if __name__ == "__main__":
    sys.stdout.write(jar_list(sys.argv[1:]))
