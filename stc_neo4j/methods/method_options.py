"""The keywords that functions pass on to the methods that they run, with their documentation."""

from typing import Annotated, TypedDict


class SeedOption(TypedDict, total=False):
    seed: Annotated[
        int, "Decides between equal choices, and seeds `detect`. The default, 0, goes by the ids."
    ]


class MethodOptions(SeedOption, total=False):
    """Each goes to those methods that take it. It is an error if none of them does."""

    weight_property: Annotated[
        str,
        'A numeric property of the ties, summed over a tie\'s relationships. "weighted" goes by '
        "it; other methods use it only to break a draw.",
    ]
    strong_share: Annotated[
        float, 'For "weighted", the share of ties that are strong on their merit. Default: 0.2.'
    ]
    pin_property: Annotated[
        str, 'A property that holds "strong" or "weak" on the ties whose label you know.'
    ]
    minimal: Annotated[
        bool, 'For "greedy", "refine" and "exact": weaken every tie that no community needs.'
    ]
    effort: Annotated[float, 'How much "refine" and "exact" search. Default: 1.']
    time_limit: Annotated[float, 'The seconds that a run of "exact" may take. Default: 60.']
