"""A file's bytes: read once, so that a pipe will do, then unpacked and told by format."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO, Any

from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.encodings import preview
from stc_neo4j.files.formats.failures import parsing
from stc_neo4j.files.keywords import Format
from stc_neo4j.wording import listed

MAX_BYTES = 4 << 30
MAX_EXPANSION = 250
ALWAYS_ALLOWED_BYTES = 64 << 20

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_COMMENTS = r"(?:\s*+[%#][^\r\n]*+)*+\s*+"
_OPENINGS: dict[Format, str] = {
    "mtx": r"(?i)\s*%+MatrixMarket",
    "graphml": r"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?graphml\b",
    "gexf": r"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?gexf\b",
    "pajek": rf"(?i){_COMMENTS}\*(?:vertices|network)\s",
    "gml": rf'{_COMMENTS}(?:\w++\s++(?:"[^"]*+"|[\d.]++)\s*+)*+graph\s*\[',
}
_SUFFIXES: dict[str, Format] = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it first",
    b"version https://git-lfs": "a Git LFS pointer. Fetch its data with `git lfs pull`",
}


@dataclass(frozen=True)
class InputFile:
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())).suffix


def open_archive(path: str | os.PathLike[str]) -> list[InputFile]:
    """The file without its compression, or each file in it if it is an archive."""
    name = os.fspath(path)
    data = _read(name)
    limit = min(MAX_BYTES, max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * len(data)))
    with parsing(name, "compressed data"):
        for magic, decompress in _COMPRESSIONS.items():
            if re.match(magic, data):
                data = _drain(decompress(io.BytesIO(data)), name, limit)
                break
        if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
            return _untar(name, data, limit)
        if data.startswith(b"PK\x03\x04"):
            return _unzip(name, data, limit)
    return [InputFile(name, data)]


def only_file(sources: list[InputFile], path: str | os.PathLike[str]) -> InputFile:
    if len(sources) != 1:
        names = listed((PurePath(source.name).name for source in sources), 5)
        raise InputError(f"{path} holds {len(sources)} files ({names}). Unpack it and give one.")
    if not sources[0].data or sources[0].data.isspace():
        raise InputError(f"{path} is empty.")
    return sources[0]


def open_file(path: str | os.PathLike[str]) -> InputFile:
    return only_file(open_archive(path), path)


def detect_format(source: InputFile) -> Format:
    """Content counts before the name, which a pipe lacks and people change."""
    if source.data.startswith(b"PK\x03\x04"):
        return "xlsx"
    if source.data.startswith(b"PAR1") and source.data.endswith(b"PAR1"):
        return "parquet"
    for magic, kind in _UNREADABLE.items():
        if source.data.startswith(magic):
            raise InputError(f"{source.name} is {kind}.")
    opening = preview(source.data)
    for format_name, pattern in _OPENINGS.items():
        if re.match(pattern, opening):
            return format_name
    if source.suffix in _SUFFIXES:
        return _SUFFIXES[source.suffix]
    if re.match(r'(?i)\s*(<\?xml|<!doctype|<html|\{\s*"|\[\s*[\[{"])', opening):
        raise InputError(
            f"{source.name} looks like JSON, HTML or XML of a kind that cannot be read. "
            "Save it as CSV or GraphML, or pass --format text if it is a table of ties."
        )
    return "text"


def _read(name: str) -> bytes:
    try:
        with Path(name).expanduser().open("rb") as file:
            status = os.fstat(file.fileno())
            if stat.S_ISCHR(status.st_mode):
                raise InputError(f"{name} is a terminal or a device. Give a file or a pipe.")
            _check_size(name, status.st_size, MAX_BYTES)
            return _drain(file, name, MAX_BYTES)
    except FileNotFoundError:
        hint = " Download it first." if "://" in name else ""
        raise InputError(f"There is no file {name}.{hint}") from None
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {name}: {cause}.") from error


def _drain(stream: IO[bytes], name: str, limit: int) -> bytes:
    whole = io.BytesIO()
    while block := stream.read(1 << 22):
        whole.write(block)
        _check_size(name, whole.tell(), limit)
    return whole.getvalue()


def _check_size(name: str, size: int, limit: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} holds more than the limit of {MAX_BYTES >> 30} GiB.")
    if size > limit:
        raise InputError(
            f"{name} unpacks to more than {MAX_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it first."
        )


def _is_content(entry: str) -> bool:
    """False for folders, and for the hidden files that macOS adds to an archive."""
    return not entry.endswith("/") and not PurePath(entry).name.startswith(".")


def _untar(name: str, data: bytes, limit: int) -> list[InputFile]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        entries = [entry for entry in archive if entry.isfile() and _is_content(entry.name)]
        _check_size(name, sum(entry.size for entry in entries), limit)
        return [
            _entry(name, entry.name, file.read())
            for entry in entries
            if (file := archive.extractfile(entry))
        ]


def _unzip(name: str, data: bytes, limit: int) -> list[InputFile]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never yields more than the size that an entry declares.
        _check_size(name, sum(entry.file_size for entry in archive.infolist()), limit)
        entries = archive.namelist()
        if "[Content_Types].xml" in entries:
            return [InputFile(name, data)]
        if "mimetype" in entries:
            raise InputError(f"{name} is an OpenDocument file. Save it as xlsx or CSV.")
        return [
            _entry(name, entry, _drain(archive.open(entry), name, limit))
            for entry in filter(_is_content, entries)
        ]


def _entry(archive: str, entry: str, data: bytes) -> InputFile:
    return InputFile(f"{archive}/{''.join(filter(str.isprintable, entry))}", data)
