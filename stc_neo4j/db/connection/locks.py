"""Asks the server whether one of our transactions waits for a lock, and who holds it."""

import re
from typing import Any, cast

from neo4j import Transaction
from neo4j.exceptions import Neo4jError

from stc_neo4j.db.cypher import internal
from stc_neo4j.wording import shown


def awaited_lock(transaction: Transaction, tag: str) -> str | None:
    """Describe the lock that the transaction with this tag waits for, if it waits for one."""
    try:
        running = transaction.run(cast(Any, internal("transactions"))).data()
    except Neo4jError:
        return None
    waiting = next((t for t in running if t["tag"] == tag and "Blocked" in t["status"]), None)
    if waiting is None:
        return None
    blockers = re.findall(r"[^\s\[\],]+-transaction-\d+", waiting["status"])
    # Other users' transactions are listed only to a role that may see them.
    holders = {t["id"]: _describe(t) for t in running}
    held = " and ".join(holders.get(blocker, blocker) for blocker in blockers)
    return f"a lock on {_resource(waiting['resource'] or {})}" + (held and f", held by {held}")


def _resource(information: dict[str, Any]) -> str:
    """What a lock is on.

    >>> _resource({"resourceType": "RELATIONSHIP", "resourceIds": [7]})
    'the relationship with the internal id 7'
    """
    kind = str(information.get("resourceType", "data")).lower().replace("_", " ")
    if kind in ("node", "relationship") and information.get("resourceIds"):
        return f"the {kind} with the internal id {information['resourceIds'][0]}"
    return f"the database's {kind}"


def _describe(holder: dict[str, Any]) -> str:
    # Its query is left out, since that may hold somebody's data.
    facts = [f"{name} {shown(holder[name])}" for name in ("user", "app", "client") if holder[name]]
    return f"{holder['id']} ({', '.join([*facts, 'since ' + holder['started']])})"
