"""What a database holds, and which commands would label its social network.

`sampler` reads bounded samples, and `survey` sums them up for every label. `people`, `ties`,
`weights`, `tenants` and `communities` each judge one question, and `advice` puts them together.
"""

from stc_neo4j.db.schema.advice import read_schema
from stc_neo4j.db.schema.findings import Schema

__all__ = ["Schema", "read_schema"]
