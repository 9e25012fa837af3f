"""Which labels look like people, and which property identifies a node."""

import math
from dataclasses import dataclass
from statistics import mean

from stc_neo4j.db.schema import words
from stc_neo4j.db.schema.routes import Hop
from stc_neo4j.db.schema.survey import Kind, Survey
from stc_neo4j.db.schema.values import Values

_FEW_NODES = 10


@dataclass(frozen=True)
class Likeness:
    """How much the nodes with a label look like people, before their ties are looked at."""

    points: float
    signs: list[str]
    is_personal: bool
    """They have email addresses or full names."""
    is_priced: bool
    is_content: bool
    """They have prices, or they seem to be texts and have nothing personal."""
    is_passive: bool
    """Other nodes point to them, and they act on nothing."""


def likeness(survey: Survey, label: str) -> Likeness:
    kind = survey.kinds[label]
    common = [values for values in kind.values.values() if values.covered >= 0.5]
    emails = any(values.are_emails for values in common)
    names = any(values.are_full_names for values in common)
    prose = any(values.are_prose for values in common)
    priced = any(values.are_prices for values in common) and not emails
    hops = survey.hops_from(label)
    acts = [hop for hop in hops if _is_act(survey, hop)]
    makes = any(_belongs(survey, hop.back) for hop in acts)
    exchange = any(_belongs(survey, hop.back) and _has_other_role(hop, hops) for hop in hops)
    incoming = [hop for hop in hops if not hop.outgoing]
    made = not makes and not exchange and any(_belongs(survey, hop) for hop in incoming)
    passive = not acts and not exchange and any(survey.fan(hop).covered > 0.5 for hop in incoming)
    attached = bool(hops) and all(_is_attachment(survey, hop) for hop in kind.fans)
    is_called_thing = words.hints(label, words.GOODS | words.CONTENT)
    signs = [
        (emails, 2.0, "have email addresses"),
        (names, 1.0, "have full names"),
        (bool(acts) or exchange, 1.5, "act on other nodes"),
        (makes or exchange, 0.5, "have nodes of their own"),
        (exchange, 0.5, "have two roles, such as sender and receiver"),
        (words.hints(label, words.PEOPLE), 0.75, "are named like people"),
        (prose, -1.0, "hold titles or texts"),
        (priced, -1.0, "have prices"),
        (made, -1.0, "each belong to one other node"),
        (attached, -2.0, "are a detail of one other node"),
        (kind.count < _FEW_NODES, -1.0, "are few"),
        (is_called_thing, -0.75, "are named like things"),
    ]
    kinds_of_hop = len({(hop.rel_type, hop.outgoing) for hop in kind.fans})
    points = 0.3 * math.log2(1 + kinds_of_hop) + 0.2 * math.log2(1 + len(common))
    points += 0.3 * bool(identifying_property(kind, kind.values))
    return Likeness(
        points + sum(worth for holds, worth, _ in signs if holds),
        [sign for holds, _, sign in signs if holds],
        is_personal=emails or names,
        is_priced=priced,
        is_content=priced or ((prose or is_called_thing) and not emails and not names),
        is_passive=passive,
    )


def _belongs(survey: Survey, hop: Hop) -> bool:
    """Whether nearly every node has this hop once, to a node that has several such."""
    fan = survey.fan(hop)
    return fan.is_single and fan.covered > 0.9 and not survey.fan(hop.back).is_single


def _has_other_role(hop: Hop, hops: list[Hop]) -> bool:
    return any(other != hop and other.end == hop.end for other in hops)


def _is_attachment(survey: Survey, hop: Hop) -> bool:
    """Whether a hop leads back to the one node that has this one, as a person has an address."""
    return not hop.outgoing and survey.fan(hop).is_single and survey.fan(hop.back).is_single


def _is_act(survey: Survey, hop: Hop) -> bool:
    """Whether nodes point to several things, other than as a group points to its many members."""
    fan = survey.fan(hop)
    if not hop.outgoing or fan.is_single or fan.covered < 0.1:
        return False
    is_few = 5 * survey.kinds[hop.start].count < survey.kinds[hop.end].count
    return not (is_few and fan.typical > 10) or _belongs(survey, hop.back)


def identifying_property(kind: Kind, sampled: dict[str, Values]) -> str | None:
    """The property that best tells the sampled nodes apart, if nearly all have their own value.

    One with a constraint comes first. Among equals, short values win, since people will type them.
    """
    constrained = {name for key in kind.unique_keys for name in key}

    def merit(name: str) -> tuple[object, ...]:
        values = sampled[name]
        return (
            values.distinct == 1,
            name in constrained,
            name == "id",
            not values.are_times and not values.are_prose,
            round(values.covered * values.distinct, 2),
            words.hints(name, words.IDS),
            -mean(len(str(value)) for value in values.held),
        )

    usable = [
        name
        for name, values in sampled.items()
        if values.are_whole_numbers_or_text and values.covered * values.distinct >= 0.9
    ]
    return max(usable, key=merit, default=None)
