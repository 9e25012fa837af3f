"""The methods by name, with the options that each takes and what it needs.

To add a method, write a module with a function `(Network, Settings) -> Solution` and add an entry
here. This module is light to import, so that `stc --help` can list the entries.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from stc_neo4j.errors import InputError
from stc_neo4j.wording import shown

if TYPE_CHECKING:
    from stc_neo4j.core.arrays import Codes
    from stc_neo4j.core.network import Network
    from stc_neo4j.methods.contract import Settings, Solution

DEFAULT_METHOD = "greedy"
PAPERS_METHODS = ("greedy", "angluin", "sintos")


@dataclass(frozen=True)
class Method:
    """One method. Its functions are named as "module:function", and imported when first used."""

    name: str
    purpose: str
    function: str
    options: tuple[str, ...]
    """The fields of a `Recipe` that it takes, beside those that every method takes."""
    needs_communities: bool = True
    keeps_communities: bool = True
    """Whether its labels are always valid."""
    by_evidence: bool = False
    """Whether weights decide its labels, where other methods use them only to break a draw."""
    keeper: str | None = None
    """The function for `--keep`, which also takes the stored labels."""
    requirement: str | None = None
    """A function that raises an InputError if the method cannot run in this installation."""

    @property
    def solve(self) -> Callable[["Network", "Settings"], "Solution"]:
        return _imported(self.function)

    def keep(self, network: "Network", settings: "Settings", stored: "Codes") -> "Solution":
        assert self.keeper is not None
        solution: Solution = _imported(self.keeper)(network, settings, stored)
        return solution

    def check_installed(self) -> None:
        if self.requirement:
            _imported(self.requirement)()

    def takes(self, option: str) -> bool:
        if option == "keep":
            return self.keeper is not None
        return option in (*self.options, "method", "seed", "weight_property", "score")


METHODS = {
    method.name: method
    for method in (
        Method(
            "greedy",
            "the paper's method",
            "greedy:greedy",
            ("minimal", "pin_property", "confidence"),
            keeper="keep:keep",
        ),
        Method(
            "weighted",
            "heavy ties are strong",
            "weighted:weighted",
            ("strong_share", "pin_property", "confidence"),
            needs_communities=False,
            by_evidence=True,
            keeper="weighted:keep_weighted",
        ),
        Method(
            "refine",
            "fewer violations",
            "refine:refine",
            ("minimal", "pin_property", "confidence", "effort"),
        ),
        Method(
            "exact",
            "with a proven bound",
            "exact:exact",
            ("minimal", "pin_property", "effort", "time_limit"),
            requirement="exact:require_solver",
        ),
        Method(
            "sintos",
            "no violations",
            "sintos:sintos",
            ("confidence",),
            needs_communities=False,
            keeps_communities=False,
        ),
        Method("angluin", "few strong ties", "angluin:angluin", ("confidence",)),
    )
}
EVIDENCE_METHOD = next(method.name for method in METHODS.values() if method.by_evidence)
"""The method to suggest where there are weights."""


def find_method(name: str) -> Method:
    """The entry of a method that a user named."""
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"There is no method {shown(name)}. Choose from {', '.join(METHODS)}.")
    return METHODS[name]


def _imported(function: str) -> Callable[..., Any]:
    found: Callable[..., Any] = resolve_name(f"{__package__}.{function}")
    return found
