"""The methods by name."""

from collections.abc import Callable
from importlib import import_module
from typing import cast, get_args

from stc_neo4j.choices import Method
from stc_neo4j.core.network import Network
from stc_neo4j.errors import InputError
from stc_neo4j.methods.contract import Settings, Solution


def find_method(name: str) -> Callable[[Network, Settings], Solution]:
    """Method x is the function x of the module x, imported only when it is used."""
    if name not in get_args(Method):
        raise InputError(f"There is no method {name!r}. Choose from {', '.join(get_args(Method))}.")
    module = import_module(f"{__package__}.{name}")
    return cast("Callable[[Network, Settings], Solution]", getattr(module, name))
