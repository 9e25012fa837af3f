"""What users' programs may rely on. `python -m tests.test_surface` adds new names to the list."""

import inspect
import re
from pathlib import Path

import typer

import stc_neo4j
from stc_neo4j.cli.app import app
from stc_neo4j.db.queries.library import library
from stc_neo4j.db.schema import Schema
from stc_neo4j.evaluation.explanation import Explanation
from stc_neo4j.sources.source_options import SourceOptions
from stc_neo4j.summary import Derived, Estimate, Loaded, Summary

ROOT = Path(__file__).parents[1]
RELEASED = Path(__file__).with_name("surface.txt")
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands(group=None, prefix="stc"):
    for name, command in (group or typer.main.get_command(app)).commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}", [o for p in command.params for o in p.opts if o[0] == "-"]


def surface():
    found = {f"command {name}": flags for name, flags in commands()}
    for name in stc_neo4j.__all__:
        value = getattr(stc_neo4j, name)
        is_function = inspect.isfunction(value)
        found[f"python {name}"] = list(inspect.signature(value).parameters) if is_function else []
    found["python Result"] = [name for name in dir(stc_neo4j.Result) if name[0] != "_"]
    for keys in (SourceOptions, Summary, Loaded, Derived, Estimate, Schema, Explanation):
        found[f"keys {keys.__name__}"] = list(keys.__annotations__)
    return found | {f"query {name}": query.parameters for name, query in library().items()}


def released():
    lines = (line.partition(":") for line in RELEASED.read_text().splitlines())
    return {name: parts.split() for name, _, parts in lines}


def test_nothing_released_is_gone_and_nothing_is_new_by_accident():
    assert {name: set(parts) for name, parts in surface().items()} == {
        name: set(parts) for name, parts in released().items()
    }


def test_the_docs_name_every_command_flag_query_and_key():
    text = "".join(path.read_text(encoding="utf-8") for path in DOCS)
    names = {word for name, flags in commands() for word in (name, *flags)}
    names |= {f"`{name}`" for name in (*library(), *Summary.__annotations__)}
    assert {name for name in names if name not in text} == set()


def test_the_docs_use_real_flags_and_links():
    flags = dict(commands())
    for path in DOCS:
        text = path.read_text(encoding="utf-8")
        for name, rest in re.findall(r"\b(stc \w+)([^`\n#&|]*)", text):
            used = set(re.findall(r"(?<!\S)--[a-z-]+", rest)) - {"--help"}
            assert used <= set(flags.get(name, used)), (path.name, name)
        for target in re.findall(r"\]\(([\w./-]+)[#)]", text):
            assert (path.parent / target).exists(), (path.name, target)
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", text):
            page = (path.parent / target if target else path).read_text(encoding="utf-8")
            headings = (re.sub(r"[^\w -]", "", line) for line in re.findall(r"(?m)^#+ (.*)", page))
            assert anchor in {line.lower().replace(" ", "-") for line in headings}, (
                path.name,
                anchor,
            )


if __name__ == "__main__":
    before, now = released(), surface()
    merged = {name: sorted({*before.get(name, ()), *now.get(name, ())}) for name in before | now}
    lines = (" ".join([f"{name}:", *parts]) for name, parts in sorted(merged.items()))
    RELEASED.write_text("".join(f"{line}\n" for line in lines))
