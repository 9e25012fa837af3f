"""What the public functions take as a network, and the keywords that they share."""

from collections.abc import Sequence

from stc_neo4j.choices import Detector, Disconnected
from stc_neo4j.files.keywords import FileOptions
from stc_neo4j.inputs import FilePath as FilePath
from stc_neo4j.inputs import Members, NodeTable
from stc_neo4j.inputs import Source as Source
from stc_neo4j.inputs import Ties as Ties


class SourceOptions(FileOptions, total=False):
    """Each keyword means what the flag of its name means."""

    # With a driver.
    database: str
    node_labels: str | Sequence[str]
    rel_types: str | Sequence[str]
    id_property: str
    member_rel: str
    community_label: str
    detect: Detector

    # With a file, a frame or a networkx graph.
    members: Members
    nodes: NodeTable

    # With either.
    community_property: str
    whole_graph: bool
    disconnected: Disconnected
    write_property: str
