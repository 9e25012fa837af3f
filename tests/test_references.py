"""The reference pages are made from the code. `python -m tests.test_references` rewrites them."""

import inspect
import re
import textwrap
import typing

import pytest
import typer

import stc_neo4j
from stc_neo4j.cli.app import app
from tests.commands import stc
from tests.test_surface import ROOT

SHARED_PANELS = ("Method", "Connection", "Selection", "Communities", "Files")
NOTE = "This page is made from the code by `python -m tests.test_references`."


def commands(group=None, prefix="stc"):
    for name, command in (group or typer.main.get_command(app)).commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}", command


def cell(text):
    return " ".join(text.split()).replace("|", "\\|")


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def flag_row(parameter):
    if parameter.param_type_name == "argument":
        return f"`{(parameter.metavar or parameter.name).upper()}`", parameter.help or ""
    names = ", ".join(
        f"`{name} {parameter.metavar}`".replace(" `", "`")
        for name in (*parameter.opts, *parameter.secondary_opts)
    )
    return names, parameter.help or ""


def command_reference():
    listed = {
        name: [p for p in command.get_params(typer.Context(command)) if p.name != "help"]
        for name, command in commands()
    }
    # A flag is shared if `label` has it in a panel, and another command has it with the same text.
    others = {flag_row(p) for name, all_of in listed.items() if name != "stc label" for p in all_of}
    shared = {
        panel: [
            flag_row(p)
            for p in listed["stc label"]
            if p.rich_help_panel == panel and flag_row(p) in others
        ]
        for panel in SHARED_PANELS
    }
    parts = [
        "# Commands",
        f"{NOTE} `stc COMMAND --help` shows the same. `stc --version` prints the version, and "
        "`stc --install-completion` sets up your shell to complete commands and flags.",
    ]
    for name, command in commands():
        rows = [flag_row(parameter) for parameter in listed[name]]
        parts += [f"## {name}", command.help, f"```sh\n{command.example}\n```"]
        if own := [row for row in rows if not any(row in flags for flags in shared.values())]:
            parts.append(table(("Argument or flag", "Meaning"), own))
        groups = []
        for panel, flags in shared.items():
            if taken := [row[0].split()[0].strip("`,") for row in flags if row in rows]:
                some = "" if len(taken) == len(flags) else f" (`{'`, `'.join(taken)}`)"
                groups.append(f"[{panel}](#{panel.lower()}-flags){some}")
        if groups:
            parts.append(f"Shared flags: {', '.join(groups)}.")
    for panel, flags in shared.items():
        parts += [f"## {panel} flags", table(("Flag", "Meaning"), flags)]
    return "\n\n".join(parts) + "\n"


def entries(section):
    """The (heading, text) pairs of a section of a NumPy docstring."""
    found = re.findall(r"(?m)^(\S.*)\n?((?:    .*\n?)*)", section)
    return [(heading, text.replace("``", "`")) for heading, text in found]


def keyword_row(heading, text):
    name, _, kind = heading.partition(" : ")
    return f"`{name}`", kind.removesuffix(", optional"), text


def described(title, value, shared):
    """A docstring as Markdown. Keywords in `shared` are only named."""
    opening, *rest = re.split(r"(?m)^(\w+)\n-+\n", inspect.getdoc(value))
    parts = [title, opening.strip().replace("``", "`")]
    for heading, section in zip(rest[0::2], rest[1::2], strict=True):
        if heading in ("Parameters", "Attributes"):
            own = [keyword_row(*entry) for entry in entries(section) if entry not in shared]
            names = [keyword_row(*entry)[0] for entry in entries(section) if entry in shared]
            parts += [table((heading[:-1], "Type", "Meaning"), own)] if own else []
            parts += (
                [f"[Shared parameters](#shared-parameters): {', '.join(names)}."] if names else []
            )
        elif heading == "Returns":
            parts += [f"Returns {kind}. {cell(text)}".strip() for kind, text in entries(section)]
        elif heading == "Examples":
            parts.append(f"```pycon\n{section.strip().replace('  # doctest: +SKIP', '')}\n```")
    return parts


def python_reference():
    functions = {name: getattr(stc_neo4j, name) for name in stc_neo4j.__all__ if name[0].islower()}
    parameters = [
        entry
        for function in functions.values()
        for entry in entries(
            re.search(r"(?s)Parameters\n-+\n(.*?)\n\nReturns", function.__doc__)[1] + "\n"
        )
    ]
    shared = [entry for entry in dict.fromkeys(parameters) if parameters.count(entry) > 2]
    parts = [
        "# Python reference",
        f"{NOTE} `help(stc_neo4j.label)` shows the same. [Scripts and Python](scripting.md) is the "
        "introduction. Every function raises `InputError` for keywords, files or graphs that it "
        "cannot use, and `DatabaseError` if Neo4j fails. Both are a `StcError`.",
    ]
    for name, function in functions.items():
        parts += described(f"## {name}", function, shared)
    parts += described("## Result", stc_neo4j.Result, ())
    for name, method in vars(stc_neo4j.Result).items():
        parts += described(f"### Result.{name}", method, ()) if name[0] != "_" else []
    parts += [
        "## Shared parameters",
        table(("Parameter", "Type", "Meaning"), [keyword_row(*e) for e in shared]),
    ]
    kinds = [getattr(stc_neo4j, name) for name in stc_neo4j.__all__]
    rows = [
        (f"`{kind.__name__}`", ", ".join(f"`{key}`" for key in kind.__annotations__))
        for kind in filter(typing.is_typeddict, kinds)
    ]
    parts += ["## Types of the returned dicts", table(("Type", "Keys"), rows)]
    return "\n\n".join(map(wrapped, parts)) + "\n"


def wrapped(part):
    is_prose = "\n" not in part and not part.startswith("#")
    return (
        textwrap.fill(part, 100, break_on_hyphens=False, break_long_words=False)
        if is_prose
        else part
    )


PAGES = {"commands.md": command_reference, "python.md": python_reference}


@pytest.mark.parametrize("page", PAGES)
def test_the_reference_is_current(page):
    assert (ROOT / "docs" / page).read_text(encoding="utf-8") == PAGES[page]()


@pytest.mark.parametrize("name", [name for name, _ in commands()])
def test_help_is_plain_and_ends_with_an_example(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    text = stc(*name.split()[1:], "--help").out
    assert text.rpartition("Example:\n")[2].strip().startswith(name)
    assert not re.search(r"<(bool|name|int|float|str)>", text.partition("Options")[2])
    assert not re.search(r"--(whole-graph|json|dry-run) +[A-Z]+ ", text)


def test_the_list_of_methods_breaks_between_words(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    words = re.findall(r"\w+", stc("label", "--help").out)
    assert {"greedy", "weighted", "refine", "exact", "sintos", "angluin"} <= set(words)


def test_the_shell_completes_flags_and_methods(monkeypatch):
    monkeypatch.setenv("_STC_COMPLETE", "complete_bash")
    for typed, offered in (
        ("stc label --who", "--whole-graph"),
        ("stc label --method w", "weighted"),
    ):
        monkeypatch.setenv("COMP_WORDS", typed)
        monkeypatch.setenv("COMP_CWORD", str(len(typed.split()) - 1))
        assert stc().out.split() == [offered]


if __name__ == "__main__":
    for page, text_of in PAGES.items():
        (ROOT / "docs" / page).write_text(text_of(), encoding="utf-8")
