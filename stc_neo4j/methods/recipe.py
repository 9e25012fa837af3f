"""The options that decide the labels: checking them, inheriting them, and running their method."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from numbers import Real
from typing import Any

from stc_neo4j.core.arrays import Codes
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.core.network import Network
from stc_neo4j.core.tie_values import tie_pins, tie_weights
from stc_neo4j.errors import InputError
from stc_neo4j.methods.contract import Settings, Solution, check_pins
from stc_neo4j.methods.registry import (
    DEFAULT_METHOD,
    EVIDENCE_METHOD,
    METHODS,
    PAPERS_METHODS,
    Method,
    find_method,
)
from stc_neo4j.wording import flag

_INHERITED = ("seed", "minimal", "pin_property", "weight_property", "strong_share", "score")
_SCORE_DECIMALS = 6
_SETTINGS = ("seed", "minimal", "effort", "time_limit", "strong_share")


@dataclass(frozen=True)
class Recipe:
    """A method with its options. None means not given. A run record stores these fields."""

    method: str | None = None
    seed: int | None = None
    minimal: bool | None = None
    effort: float | None = None
    time_limit: float | None = None
    strong_share: float | None = None
    pin_property: str | None = None
    """An empty name, like that of `weight_property`, drops the one that `keep` would inherit."""
    weight_property: str | None = None
    confidence: int | None = None
    score: bool | None = None
    keep: bool = False

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Recipe":
        """The recipe among a function's keywords or a run's stored options."""
        return cls(**{f.name: options[f.name] for f in fields(cls) if f.name in options})

    @property
    def entry(self) -> Method:
        return find_method(DEFAULT_METHOD if self.method is None else self.method)

    @property
    def tie_properties(self) -> list[str]:
        """The relationship properties that must be read."""
        return [name for name in (self.pin_property, self.weight_property) if name]

    def as_stored(self) -> dict[str, Any]:
        """The fields as a run record keeps them."""
        plain = {"method": self.entry.name, "seed": self.seed or 0, "minimal": bool(self.minimal)}
        return {
            name: None if value == "" else value for name, value in asdict(self).items()
        } | plain

    def continuing(self, earlier: "Recipe") -> "Recipe":
        """This recipe, with what was not given taken from the run that it continues."""
        continued = self
        if self.method is None and earlier.method in METHODS and earlier.entry.takes("keep"):
            continued = replace(self, method=earlier.method)
        return continued.filled_from(earlier, _INHERITED)

    def filled_from(self, other: "Recipe", names: Iterable[str] = _INHERITED) -> "Recipe":
        """This recipe, with the other's value for each option that it takes and was not given."""
        missing = (n for n in names if getattr(self, n) is None and self.entry.takes(n))
        return replace(self, **{name: getattr(other, name) for name in missing})

    def without(self, option: str) -> "Recipe":
        unset: dict[str, Any] = {option: None}
        return replace(self, **unset)

    def for_each(self, methods: str | Sequence[str] | None) -> list["Recipe"]:
        """A recipe for each method, with those of these options that the method takes.

        The default methods are the paper's, and the one that goes by weights if there are any.
        """
        if methods is None:
            weighs = self.weight_property or self.strong_share is not None
            methods = (*PAPERS_METHODS, EVIDENCE_METHOD) if weighs else PAPERS_METHODS
        names = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods))
        if not names:
            raise InputError("No method is named. Name one or more with --method.")
        self.check_values()
        # A time limit bounds whichever methods can take long, so it is never out of place.
        replace(self, time_limit=None)._check_taken_by([find_method(name) for name in names])
        every_option = [field.name for field in fields(self)]
        recipes = [Recipe(name).filled_from(self, every_option) for name in names]
        for recipe in recipes:
            recipe.entry.check_installed()
        return recipes

    def check(self) -> None:
        """Refuse options that do not fit the method or each other."""
        self._check_taken_by([self.entry])
        self.check_values()
        if self.time_limit == math.inf:
            raise InputError("--time-limit must be a number above 0, not inf.")
        if self.keep and self.confidence:
            raise InputError("--keep does not go with --confidence. Drop one.")
        self.entry.check_installed()

    def check_values(self) -> None:
        """Refuse numbers that are out of range."""
        for name in ("effort", "time_limit", "confidence"):
            value = getattr(self, name)
            endless = value == math.inf and name != "time_limit"
            if value is not None and (not isinstance(value, Real) or not value > 0 or endless):  # type: ignore[operator]
                raise InputError(f"{flag(name)} must be a number above 0, not {value!r}.")
        share = self.strong_share
        if share is not None and not (isinstance(share, Real) and 0 <= share <= 1):
            raise InputError(
                f"--strong-share must be a number from 0 to 1, such as 0.2, not {share!r}."
            )

    def settings(self, network: Network) -> Settings:
        """The options as a method takes them. The network must have `tie_properties`."""
        pins = weights = None
        if self.pin_property:
            pins = tie_pins(network, self.pin_property)
            check_pins(network, pins)
        if self.weight_property:
            weights = tie_weights(network, self.weight_property)
        given = {name: getattr(self, name) for name in _SETTINGS if getattr(self, name) is not None}
        return Settings(pins=pins, weights=weights, **given)

    def solve(self, network: Network, settings: Settings, kept: Codes | None = None) -> Solution:
        """Run the method, from the `kept` labels if there are any."""
        if kept is not None:
            return self.entry.keep(network, settings, kept)
        return self.entry.solve(network, settings)

    def solve_fully(self, network: Network) -> Solution:
        """Run the method, and pass on Ctrl-C: labels cut short must not pass for its own."""
        solution = self.solve(network, self.settings(network))
        if solution.interrupted:
            raise KeyboardInterrupt
        return solution

    def labeling(self, network: Network, settings: Settings, solution: Solution) -> Labeling:
        """A solution's labels, with the confidence and the score if they were asked for."""
        labeling = Labeling.of(network, solution.strong)
        if self.confidence:
            from stc_neo4j.methods.confidence import confidence

            shares = confidence(self.entry.solve, network, settings, self.confidence)
            labeling = replace(labeling, confidence=shares)
        if self.score:
            from stc_neo4j.methods.worth import tie_scores

            labeling = replace(labeling, score=tie_scores(network, settings).round(_SCORE_DECIMALS))
        return labeling

    def _check_taken_by(self, methods: Sequence[Method]) -> None:
        for name, value in asdict(self).items():
            is_given = value is not None and value is not False and value != ""
            if is_given and not any(method.takes(name) for method in methods):
                takers = " or ".join(m.name for m in METHODS.values() if m.takes(name))
                raise InputError(f"{flag(name)} works only with --method {takers}.")
