"""How every command reads its flags and shows its help."""

import inspect
import textwrap
from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperGroup

from stc_neo4j.cli.terminal import tell

_EXAMPLE = "\n\nExample:\n"


class Command(TyperCommand):
    """A command whose docstring ends with "Example:" and indented lines to type."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        text, _, example = inspect.cleandoc(self.help or "").partition(_EXAMPLE)
        self.help = "\n\n".join(" ".join(part.split()) for part in text.split("\n\n"))
        self.example = textwrap.dedent(example)

    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_metavars(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            _, _, given = self.make_parser(ctx).parse_args(args=list(args))
            for option, count in Counter(given).items():
                takes_one = not option.multiple and not getattr(option, "is_flag", True)
                if count > 1 and takes_one:
                    tell(
                        f"Warning: {option.opts[0]} takes one value, but was given {count} times. "
                        "Only the last one counts."
                    )
        return super().parse_args(ctx, args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        super().format_help(ctx, formatter)
        # Not as an epilog, whose lines would be wrapped, and so could not be pasted.
        formatter.write(f" Example:\n{textwrap.indent(self.example, '   ')}\n")


class Group(TyperGroup):
    """A list of commands."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_metavars(super().get_params(ctx))


def _with_plain_metavars(parameters: list[Any]) -> list[Any]:
    """Show nothing after a switch, and a word in capitals after a flag that takes a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
        elif parameter.param_type_name == "option":
            parameter.metavar = (parameter.metavar or "VALUE").strip("<>").upper()
    return parameters
