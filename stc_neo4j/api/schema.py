"""A look at a database before labeling it."""

from neo4j import Driver

from stc_neo4j.api.public import public
from stc_neo4j.db.database import Database
from stc_neo4j.db.schema import Schema, read_schema
from stc_neo4j.sources.opening import require_driver


@public
def schema(driver: Driver, *, database: str | None = None) -> Schema:
    """Find the people, ties and communities of a database, and a command that fits them.

    Parameters
    ----------
    {driver}
    database : str, optional
        The Neo4j database. By default it is the user's home database.

    Returns
    -------
    Schema
        A dict with `labels`, `types`, `ties`, `communities` and `command`.

    {raises}

    Examples
    --------
    >>> import stc_neo4j as stc
    >>> stc.schema(driver)["command"]  # doctest: +SKIP
    'stc label --node-label User --rel-type FOLLOWS --community-property team'
    """
    return read_schema(Database(require_driver(driver, "schema"), database))
