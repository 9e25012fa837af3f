"""Sets of Neo4j's internal ids, packed small enough to keep in a run record."""

import base64
import zlib

import numpy as np

from stc_neo4j.core.arrays import Longs


def packed(ids: Longs) -> str:
    """The gaps between the sorted ids, as 64-bit little-endian integers, in zlib and Base64.

    >>> unpacked(packed(np.array([9, 2, 2, 3]))).tolist()
    [2, 3, 9]
    """
    gaps = np.diff(np.unique(ids), prepend=0).astype("<i8")
    return base64.b64encode(zlib.compress(gaps.tobytes())).decode()


def unpacked(text: str) -> Longs:
    """The sorted ids of a packed set."""
    return np.cumsum(np.frombuffer(zlib.decompress(base64.b64decode(text)), "<i8"), dtype=np.int64)
