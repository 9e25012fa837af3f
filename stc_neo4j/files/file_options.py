"""The options that settle what a file leaves open. Each is also a flag of the same name."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypedDict

Format = Literal["text", "xlsx", "parquet", "graphml", "gexf", "gml", "pajek", "mtx", "dl", "json"]
TiesFormat = Literal["pairs", "lists", "matrix"]
MembersFormat = Literal["pairs", "lines", "named-lines", "member-lines", "partition"]


class FileOptions(TypedDict, total=False):
    """How to read files and frames. What is left out is told from the data."""

    format: Annotated[Format, "The format of the ties file."]
    ties_format: Annotated[
        TiesFormat,
        'The layout of a table of ties: "pairs" with a tie on each row, "lists" with a person and '
        'all their ties on each row, or a "matrix".',
    ]
    delimiter: Annotated[
        str,
        'What parts the fields: one character, "tab" or "space". It applies to the ties file, '
        "and to any other file whose lines it parts.",
    ]
    encoding: Annotated[
        str, 'The encoding of every text file that is not Unicode, such as "cp1251".'
    ]
    header: Annotated[bool, "Whether the first row of the ties file names its columns."]
    sheet: Annotated[
        str, "The sheet, the file in an archive, or the network among several that holds the ties."
    ]
    source_column: Annotated[
        str | int, "The column with one end of each tie, by its name or its number from 1."
    ]
    target_column: Annotated[
        str | int, "The column with the other end of each tie, by its name or its number from 1."
    ]
    skip_zero: Annotated[
        str | int, "Leave out the rows that have 0, false or no in this column. Their people stay."
    ]
    missing: Annotated[
        str | Sequence[str],
        'Text that stands for nobody or for no community, such as "NA", or "" for an empty cell. '
        "Rows that have it as an id are left out.",
    ]
    list_separator: Annotated[
        str,
        'What parts the items of a list in one cell, such as "|" or "space". With "none", cells '
        "are never split.",
    ]
    nodes_sheet: Annotated[str, "The sheet, or the file in an archive, that holds the node table."]
    node_column: Annotated[
        str | int,
        "The column of the node table that holds the ids. Without a node table, the node "
        "attribute of a graph to use as ids.",
    ]
    members_format: Annotated[
        MembersFormat,
        'The layout of the members: "pairs" of a member and a community, a community on each of '
        'the "lines", "named-lines" that start with its name, "member-lines" with a member and '
        'then their communities, or a Pajek "partition".',
    ]
    members_sheet: Annotated[
        str, "The sheet, the file in an archive, or the Pajek partition that holds the members."
    ]
    member_column: Annotated[
        str | int, "The column that holds the members, by its name or its number from 1."
    ]
    community_column: Annotated[
        str | int, "The column that holds their communities, by its name or its number from 1."
    ]
