"""The options that settle what a file leaves open. Each is also a flag of the same name."""

from typing import Literal, TypedDict

Format = Literal["text", "xlsx", "parquet", "graphml", "gexf", "gml", "pajek", "mtx"]
MembersFormat = Literal["pairs", "lines", "named-lines", "partition"]


class FileOptions(TypedDict, total=False):
    """All are detected when left out. A column is given by its name, or its number from 1."""

    format: Format
    """Of the ties file."""
    delimiter: str
    """One character, "tab" or "space": of the ties file, and of other files that use it."""
    encoding: str
    """Of every text file that is not Unicode."""
    header: bool
    """Whether the first row of the ties file names its columns."""
    sheet: str
    """Of the ties workbook."""
    source_column: str | int
    target_column: str | int
    node_column: str | int
    """The ids in the nodes file, or else the node attribute of a graph to use as ids."""
    members_format: MembersFormat
    members_sheet: str
    member_column: str | int
    community_column: str | int
