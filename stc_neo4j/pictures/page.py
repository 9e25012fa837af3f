"""The report: one HTML file with its style, script and data inside."""

import base64
import hashlib
import math
from dataclasses import dataclass
from importlib.resources import files
from os import PathLike
from typing import Any

import jinja2
import pandas as pd

from stc_neo4j.core.arrays import Texts
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.evaluation.people import violations_per_node
from stc_neo4j.files.atomic import atomic_write
from stc_neo4j.pictures import parts
from stc_neo4j.pictures.page_data import community_table, network_view, worst_people
from stc_neo4j.summary import Summary
from stc_neo4j.wording import counted

_SCRIPTS = ("picture.js", "view.js", "page.js")


@dataclass(frozen=True)
class Contents:
    labeling: Labeling
    method: str | None
    summary: Summary
    comparison: pd.DataFrame
    """Its first row is the labeling itself."""
    names: Texts


def write_page(path: str | PathLike[str], contents: Contents) -> None:
    labeling, names = contents.labeling, contents.names
    violations = violations_per_node(labeling.network, labeling.strong)
    centre, part = None, parts.everybody_with_a_tie(labeling.network)
    if not parts.fits(labeling.network, part):
        centre, part = parts.around_the_worst(labeling, violations)
    view = network_view(labeling, part, names, violations)
    script = "\n".join(map(_template_text, _SCRIPTS))
    page = _environment().from_string(_template_text("page.html"))
    html = page.render(
        method=contents.method,
        summary=contents.summary,
        comparison=contents.comparison.to_dict("records"),
        people=worst_people(labeling, part, names, violations),
        centre=None if centre is None else view["names"][int(part[:centre].sum())],
        limits=(parts.MOST_NODES, parts.MOST_TIES),
        data={"view": view, "communities": community_table(labeling, part)},
        style=_template_text("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    with atomic_write(path) as file:
        file.write(html.encode())


def _template_text(name: str) -> str:
    return files("stc_neo4j.pictures").joinpath("templates", name).read_text(encoding="utf-8")


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    filters: dict[str, Any] = {"number": _number, "percent": _percent, "counted": counted}
    environment.filters.update(filters)
    return environment


def _number(value: float, decimals: int = 0) -> str:
    return "" if math.isnan(value) else f"{value:,.{decimals}f}"


def _percent(share: float) -> str:
    """Never rounded to none or all.

    >>> _percent(0.157), _percent(0.00219), _percent(1e-7), _percent(0), _percent(0.999)
    ('16%', '0.22%', '<0.01%', '0%', '>99%')
    """
    if math.isnan(share):
        return ""
    if 0 < share < 0.0001:
        return "<0.01%"
    if 0.99 < share < 1:
        return ">99%"
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"
