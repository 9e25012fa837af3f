"""docker/ is linted and read here. No test runs it."""

import re
import subprocess
import sysconfig
import tomllib
from pathlib import Path

import pytest
from ruamel.yaml import YAML

ROOT = Path(__file__).parents[1]
DOCKERFILE = ROOT / "docker" / "Dockerfile"
COMPOSE = ROOT / "docker" / "compose.yaml"


@pytest.mark.parametrize(
    ("linter", "file", "good", "bad"),
    [
        (["hadolint"], DOCKERFILE, "USER 1000:1000", "USER root"),
        (["check-jsonschema", "--builtin-schema", "vendor.compose-spec"], COMPOSE, "ports", "port"),
    ],
    ids=["Dockerfile", "compose"],
)
def test_the_linter_passes_the_file_and_fails_a_spoilt_copy(linter, file, good, bad, tmp_path):
    def lint(path):
        program = Path(sysconfig.get_path("scripts"), linter[0])
        return subprocess.run([program, *linter[1:], path], capture_output=True, text=True)

    result = lint(file)
    assert result.returncode == 0, result.stdout + result.stderr
    spoilt = tmp_path / file.name
    spoilt.write_text(file.read_text().replace(good, bad))
    assert lint(spoilt).returncode == 1


def test_the_build_gets_what_the_wheel_needs_and_no_more():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {"pyproject.toml", project["project"]["readme"]}
    needed |= {*wheel["packages"], *wheel["force-include"], wheel["hooks"]["custom"]["path"]}
    sources = " ".join(re.findall(r"^COPY (.+) \S+$", DOCKERFILE.read_text(), re.MULTILINE))
    assert {source.rstrip("/") for source in sources.split()} == needed
    ignored = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in ignored
    assert {line[1:] for line in ignored if line.startswith("!")} == needed


def test_the_image_does_not_run_as_root():
    last_stage = DOCKERFILE.read_text().rpartition("\nFROM ")[2]
    assert int(re.findall(r"^USER (\d+)", last_stage, re.MULTILINE)[-1]) > 0


def test_compose_keeps_the_database_private_and_its_data_in_a_volume():
    compose = YAML(typ="safe").load(COMPOSE)
    neo4j, stc = compose["services"]["neo4j"], compose["services"]["stc"]
    assert {port.split(":")[0] for port in neo4j["ports"]} == {"127.0.0.1"}
    assert neo4j["environment"]["NEO4J_AUTH"] == "neo4j/" + stc["environment"]["NEO4J_PASSWORD"]
    assert stc["environment"]["NEO4J_PASSWORD"].startswith("${NEO4J_PASSWORD:?")
    volumes = dict(reversed(volume.split(":")) for volume in neo4j["volumes"])
    assert volumes["/data"] in compose["volumes"]
