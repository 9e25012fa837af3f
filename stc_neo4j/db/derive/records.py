"""The record of a derived type, through which all writes to that type go."""

from typing import Any

from stc_neo4j.db.connection.database import Database
from stc_neo4j.db.derive.ledger import LEDGER, LEDGER_KEYS
from stc_neo4j.db.derive.pairs import WEIGHT
from stc_neo4j.db.writing.claim import Claim, Record, read_records
from stc_neo4j.db.writing.privileges import check_may_write
from stc_neo4j.errors import InputError

DERIVE = "StcDerive"
_FORMAT = 1
_KEYS = ("pattern", "where", "weight", "removing")


def read_derives(database: Database, rel_type: str) -> list[Record]:
    """The records of a type, latest first. There are several only while one takes over."""
    records = [r for r in read_records(database, DERIVE) if r["rel_types"] == [rel_type]]
    if any(record["format_version"] > _FORMAT for record in records):
        raise InputError(f"A later stc-neo4j derived {rel_type!r}. Upgrade stc-neo4j.")
    return records


def unfinished_derives(database: Database) -> dict[str, bool]:
    """The types whose last write did not finish, and for each whether that was a removal."""
    records = (record for record in read_records(database, DERIVE) if not record["write_finished"])
    return {record["rel_types"][0]: "removing" in record for record in records}


def check_may_derive(database: Database, rel_type: str) -> None:
    """Raise a DatabaseError unless the user may make and delete the ties and their records."""
    check_may_write(
        database,
        relationship_properties=[WEIGHT],
        node_properties=[*_KEYS, *LEDGER_KEYS],
        node_labels=[DERIVE, LEDGER],
        rel_types=[rel_type],
        creates=True,
    )


def claim_type(database: Database, rel_type: str, **properties: Any) -> Claim:
    """Replace the record of a type by one with these properties, and take the right to write."""
    record = {"format_version": _FORMAT, "key": rel_type, "scope": "derive"}
    claim = Claim(database, DERIVE, record | {"rel_types": [rel_type]} | properties)
    claim.take()
    return claim
