"""Files, frames and networkx graphs into Neo4j."""

from typing import Unpack

from neo4j import Driver

from stc_neo4j.api.in_files import FileOrigin
from stc_neo4j.api.options import SourceOptions, Ties
from stc_neo4j.api.origins import checked, flag
from stc_neo4j.db.database import Database
from stc_neo4j.db.load import load_network
from stc_neo4j.db.nodes import read_nodes
from stc_neo4j.db.selection import Selection
from stc_neo4j.errors import InputError
from stc_neo4j.summary import Loaded


def load(
    driver: Driver,
    ties: Ties,
    *,
    append: bool = False,
    replace: bool = False,
    **options: Unpack[SourceOptions],
) -> Loaded:
    """Store a network, after checking all of it. Other columns become properties.

    If the selection has ties already, `append` adds what is missing and `replace` deletes the
    selection first. `community_property` names a node attribute to make the communities from.
    """
    options = checked(driver, options, loading=True)
    selection = Selection.of(options)
    if append and replace:
        raise InputError("Give --append or --replace, not both.")
    if len(selection.node_labels) > 1 or len(selection.rel_types) > 1:
        raise InputError("`stc load` takes one --node-label and one --rel-type.")
    if unused := options.keys() & {"detect", "whole_graph", "disconnected", "write_property"}:
        raise InputError(f"{flag(min(unused))} is an option of `stc label`, not of `stc load`.")
    if selection.community_label in selection.node_labels or (
        selection.member_rel in selection.rel_types
    ):
        raise InputError("Communities need their own --community-label and --member-rel.")

    database = Database(driver, options.get("database"))
    known_ids = [] if replace else read_nodes(database, selection).id_texts().tolist()
    raw = FileOrigin(ties, options, known_ids).raw
    return load_network(database, selection, raw, append=append, replacing=replace)
