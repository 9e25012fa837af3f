"""The flags that choose methods, and those that commands pass on to them."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from stc_neo4j.methods.registry import METHODS


def method_option(text: str, *names: str, metavar: str = "NAME", **settings: Any) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Method", **settings)


def method_choice(note: str) -> Any:
    """The flag --method, with the list of methods and a note on how the command takes it."""
    *most, last = (f"{method.name} ({method.purpose})" for method in METHODS.values())
    text = f"{', '.join(most)} or {last}. {note}"
    return method_option(text, "--method", autocompletion=lambda: list(METHODS))


MethodsFlag = Annotated[
    list[str] | None,
    method_choice("Repeatable. Default: greedy, angluin and sintos; with weights, weighted too."),
]


@dataclass(frozen=True)
class DetectionSeed:
    """The seed of a command that runs no method."""

    seed: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The seed of --detect. Default: 0.", rich_help_panel="Communities"
        ),
    ] = None


@dataclass(frozen=True)
class MethodFlags:
    weight_property: Annotated[
        str | None,
        method_option("How much two people interact. weighted goes by it; others break draws."),
    ] = None
    strong_share: Annotated[
        float | None,
        method_option(
            "The share of ties that weighted makes strong on merit. Default: 0.2.", metavar="SHARE"
        ),
    ] = None
    pin_property: Annotated[
        str | None, method_option('A property with "strong" or "weak" where you know.')
    ] = None
    minimal: Annotated[
        bool | None,
        method_option("Weaken every tie that no community needs.", "--minimal/--no-minimal"),
    ] = None
    seed: Annotated[
        int | None,
        method_option(
            "Decides between equal choices, and seeds --detect. Default: 0.", metavar="N"
        ),
    ] = None
    effort: Annotated[
        float | None, method_option("How much refine searches. Default: 1.", metavar="N")
    ] = None
    time_limit: Annotated[
        float | None, method_option("How long exact may take. Default: 60.", metavar="SECONDS")
    ] = None
