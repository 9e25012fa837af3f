"""The options of `label` that decide the labels, and the labeling that follows from them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stc_neo4j.api.origins import check_choice, flag
from stc_neo4j.choices import Method
from stc_neo4j.core.arrays import Codes, Floats
from stc_neo4j.core.network import Network
from stc_neo4j.core.tie_values import tie_numbers, tie_pins
from stc_neo4j.errors import InputError
from stc_neo4j.methods.contract import Settings, Solution, check_pins
from stc_neo4j.methods.registry import find_method

_KEEPING_COMMUNITIES = ("greedy", "refine", "exact")
_APPLIES_TO = {
    "minimal": _KEEPING_COMMUNITIES,
    "pin_property": _KEEPING_COMMUNITIES,
    "effort": ("refine", "exact"),
    "time_limit": ("exact",),
    "keep": ("greedy",),
    "confidence": ("greedy", "refine", "sintos", "angluin"),
}


@dataclass(frozen=True)
class Recipe:
    """A run record stores these fields."""

    method: Method
    minimal: bool
    seed: int
    effort: float | None
    time_limit: float | None
    pin_property: str | None
    weight_property: str | None
    confidence: int | None
    keep: bool

    @property
    def tie_properties(self) -> list[str]:
        return [name for name in (self.pin_property, self.weight_property) if name is not None]

    def continuing(self, earlier: Mapping[str, Any]) -> "Recipe":
        """For `keep`: what the kept labels were made under, unless it was given anew."""
        carried = ("minimal", "pin_property", "weight_property")
        return replace(
            self, **{n: earlier[n] for n in carried if n in earlier and not getattr(self, n)}
        )

    def check(self) -> None:
        """Refuse what can be refused before anything is read."""
        check_choice("method", self.method, Method)
        for name, methods in _APPLIES_TO.items():
            if getattr(self, name) and self.method not in methods:
                raise InputError(f"{flag(name)} works with --method {' or '.join(methods)} only.")
        for name in ("effort", "time_limit", "confidence"):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise InputError(f"{flag(name)} must be a number above 0, not {value}.")
        if self.keep and self.confidence:
            raise InputError("--keep does not go with --confidence. Drop one.")
        if self.method == "exact":
            from stc_neo4j.methods.exact import require_solver

            require_solver()

    def settings(self, network: Network) -> Settings:
        pins = weights = None
        if self.pin_property is not None:
            pins = tie_pins(network, self.pin_property)
            check_pins(network, pins)
        if self.weight_property is not None:
            weights = tie_numbers(network, self.weight_property, "--weight-property")
            weights[np.isnan(weights)] = -np.inf
        return Settings(
            seed=self.seed,
            minimal=self.minimal,
            effort=self.effort or Settings.effort,
            time_limit=self.time_limit or Settings.time_limit,
            pins=pins,
            weights=weights,
        )

    def solve(
        self, network: Network, settings: Settings, kept: Codes | None
    ) -> tuple[Solution, Floats | None]:
        """The labels, and the confidence in each if that was asked for."""
        if kept is not None:
            from stc_neo4j.methods.keep import keep

            return keep(network, settings, kept), None
        method = find_method(self.method)
        solution = method(network, settings)
        if self.confidence is None:
            return solution, None
        from stc_neo4j.methods.confidence import confidence

        return solution, confidence(method, network, settings, self.confidence)
