"""A Neo4j server that this package downloads, starts and stops, without Docker."""

from stc_neo4j.local.home import Address
from stc_neo4j.local.release import Release
from stc_neo4j.local.server import LocalServer, Status

__all__ = ["Address", "LocalServer", "Release", "Status"]
