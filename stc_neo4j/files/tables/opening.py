"""Opens a text file, a sheet or a Parquet file as rows."""

from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.delimited import split_text
from stc_neo4j.files.formats.grid import Grid
from stc_neo4j.files.formats.input_file import InputFile
from stc_neo4j.files.formats.workbook import read_sheet
from stc_neo4j.files.keywords import FileOptions, Format
from stc_neo4j.files.tables.layout import HeaderTest, find_header
from stc_neo4j.files.tables.table import Table, from_parquet

TABLE_FORMATS = ("text", "xlsx", "parquet")


def open_rows(
    source: InputFile,
    format_name: Format,
    is_header: HeaderTest,
    options: FileOptions,
    *,
    sheet: str | None = None,
    sheet_advice: str,
    is_ties: bool = False,
) -> Grid | Table:
    if format_name == "parquet":
        return from_parquet(source)
    if format_name == "xlsx":
        return read_sheet(
            source, sheet, lambda top: find_header(top, is_header) is not None, sheet_advice
        )
    if format_name != "text":
        raise InputError(
            f"{source.name} is a graph ({format_name}), not a table. Give it as the ties, and "
            "name the node attribute that holds its communities with --community-property."
        )
    delimiter, encoding = options.get("delimiter"), options.get("encoding")
    return split_text(source, delimiter=delimiter, encoding=encoding, insist=is_ties)
