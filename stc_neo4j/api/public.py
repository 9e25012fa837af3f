"""The decorator that finishes a public function: its keywords, their documentation, its errors."""

import functools
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from types import UnionType
from typing import Any, ForwardRef, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from stc_neo4j.errors import StcError
from stc_neo4j.files.file_options import FileOptions
from stc_neo4j.sources.source_options import SourceOptions
from stc_neo4j.wording import for_python

Parameters = ParamSpec("Parameters")
Value = TypeVar("Value")

_SHARED_TEXT = {
    "{source}": """\
source : neo4j.Driver, path, DataFrame, networkx or igraph graph, list of pairs, or Result
    Where the network is. A file or a frame has a row for each tie.""",
    "{methods}": """\
methods : str or list of str, optional
    The methods to run. The default is "greedy", "angluin" and "sintos", as in the paper, and
    "weighted" too if there is a `weight_property` or a `strong_share`.""",
    "{driver}": """\
driver : neo4j.Driver
    Your own driver. It is left open.""",
    "{raises}": """\
Raises
------
InputError
    If the keywords, a file or the graph cannot be used as given. Nothing was changed.
DatabaseError
    If Neo4j cannot be reached, or refuses the work.""",
}


def public(function: Callable[Parameters, Value]) -> Callable[Parameters, Value]:
    """Spell out a function's `**options`, for `help` and for editors, and respell its errors.

    `**options: Unpack[Group]` names a TypedDict whose keys are `Annotated` with their
    documentation. Each key joins the signature, and the Parameters section of the docstring. The
    docstring may hold the placeholders of `_SHARED_TEXT`, each on a line of its own.
    """
    own = list(inspect.signature(function).parameters.values())
    has_options = own[-1].kind is inspect.Parameter.VAR_KEYWORD
    shared = _keywords_of(get_args(own.pop().annotation)[0]) if has_options else {}
    keywords = [*(parameter.name for parameter in own), *shared]
    # A source's keyword that a function has no use for is not offered, but programs may pass it.
    accepted = {*keywords, *(SourceOptions.__annotations__ if has_options else ())}

    @functools.wraps(function)
    def finished(*arguments: Parameters.args, **given: Parameters.kwargs) -> Value:
        for unknown in sorted(given.keys() - accepted):
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {unknown!r}")
        try:
            return function(*arguments, **given)
        except StcError as error:
            if error.command_line_message is None:
                error.command_line_message = str(error)
                error.args = (for_python(str(error), keywords),)
            raise

    # The docstring has the types. In the signature they would bury the names.
    parameters = [parameter.replace(annotation=parameter.empty) for parameter in own]
    keyword_only = inspect.Parameter.KEYWORD_ONLY
    parameters += [inspect.Parameter(name, keyword_only, default=None) for name in shared]
    finished.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    hints = function.__annotations__ | {
        name: get_args(hint)[0] | None for name, hint in shared.items()
    }
    finished.__annotations__ = {name: hint for name, hint in hints.items() if name != "options"}
    finished.__doc__ = _completed(inspect.getdoc(function) or "", shared)
    return finished


def _keywords_of(group: type) -> dict[str, Any]:
    """A TypedDict's hints, with those for odd files last, since few callers need them."""
    hints = group.__annotations__.items()
    return dict(sorted(hints, key=lambda hint: hint[0] in FileOptions.__annotations__))


def _completed(docstring: str, shared: Mapping[str, Any]) -> str:
    for placeholder, text in _SHARED_TEXT.items():
        docstring = docstring.replace(placeholder, text)
    entries = ""
    for name, hint in shared.items():
        kind, meaning = get_args(hint)
        lines = textwrap.fill(meaning, 96, initial_indent="    ", subsequent_indent="    ")
        entries += f"\n{name} : {_in_words(kind)}, optional\n{lines}"
    return docstring.replace("\n\nReturns\n", f"{entries}\n\nReturns\n", 1)


def _in_words(hint: Any) -> str:
    """A type as NumPy's docstrings write it.

    >>> _in_words(str | Iterable[int]), _in_words(Literal["a", "b"])
    ('str or list of int', '{"a", "b"}')
    """
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Literal:
        return "{" + ", ".join(f'"{choice}"' for choice in arguments) + "}"
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(map(_in_words, arguments)))
    if origin is os.PathLike:
        return "path"
    if origin is Mapping:
        return "dict"
    if origin is not None and issubclass(origin, Iterable):
        return f"list of {arguments[0].__name__}" if isinstance(arguments[0], type) else "list"
    return hint.__forward_arg__ if isinstance(hint, ForwardRef) else str(hint.__name__)
