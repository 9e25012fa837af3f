"""Opens a text file, a sheet or a Parquet file as rows."""

from stc_neo4j.errors import InputError
from stc_neo4j.files.file_options import FileOptions, Format
from stc_neo4j.files.formats.delimited import split_text
from stc_neo4j.files.formats.grid import Grid
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.formats.parts import TIES, Role
from stc_neo4j.files.formats.workbook import read_sheet
from stc_neo4j.files.tables.layout import HeaderTest, find_header
from stc_neo4j.files.tables.table import Table, from_parquet


def open_rows(
    file: InputFile, format_name: Format, role: Role, is_header: HeaderTest, options: FileOptions
) -> Grid | Table:
    """The rows of the file. Of a workbook's sheets, one with a known header is preferred."""
    if format_name == "parquet":
        return from_parquet(file)
    if format_name == "xlsx":
        return read_sheet(file, role, lambda top: find_header(top, is_header) is not None)
    if format_name != "text":
        raise InputError(
            f"{file.name} is a graph ({format_name}), not a table. Give it as the ties, and "
            "name the node attribute that holds its communities with --community-property."
        )
    return split_text(file, options.get("delimiter"), insist=role == TIES)
