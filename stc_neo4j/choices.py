"""The fixed choices of the options. Light to import, so that `stc --help` can list them."""

from typing import Literal

Method = Literal["greedy", "refine", "exact", "sintos", "angluin"]
Disconnected = Literal["pieces", "largest", "error"]
Wedges = Literal["grouped", "explicit"]
Detector = Literal["leiden", "louvain", "sllpa"]
