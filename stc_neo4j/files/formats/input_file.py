"""A file's bytes: read once, so that a pipe will do, and then unpacked."""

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
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import IO, Any

from stc_neo4j.errors import InputError
from stc_neo4j.files.formats.encodings import to_utf8, unix_line_ends
from stc_neo4j.files.formats.failures import parsing
from stc_neo4j.files.formats.parts import Role, choose_part
from stc_neo4j.inputs import FilePath

MAX_BYTES = 4 << 30
MAX_EXPANSION = 250
ALWAYS_ALLOWED_BYTES = 64 << 20

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_NO_DATA = re.compile(
    r"(?i)^(?:read_?me|licen[cs]e|citation)|\.(?:md|html?|pdf|png|jpe?g|bib|docx?)$"
)


@dataclass(frozen=True)
class InputFile:
    """The unpacked bytes of a file, and what the user said about reading them."""

    name: str
    data: bytes
    encoding: str | None = None
    """The encoding to use if the bytes are not Unicode."""
    part: str | None = None
    """The sheet, network or matrix to read, if the file holds several."""

    @property
    def suffix(self) -> str:
        return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())).suffix

    def utf8(self) -> bytes:
        return to_utf8(self.data, self.name, self.encoding)

    def text(self) -> str:
        """The content as text whose lines end in a line feed."""
        return unix_line_ends(self.utf8()).decode()


def open_archive(path: FilePath, encoding: str | None) -> list[InputFile]:
    """The file without its compression, or each file in it if it is an archive."""
    name = os.fspath(path)
    data = _read(name)
    limit = _unpacked_limit(data)
    data = _decompressed(data, name)
    files = [InputFile(name, data)]
    with parsing(name, "compressed data"):
        if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
            files = _untar(name, data, limit)
        elif data.startswith(b"PK\x03\x04"):
            files = _unzip(name, data, limit)
    return [replace(file, encoding=encoding) for file in files]


def choose_file(files: list[InputFile], path: FilePath, role: Role, part: str | None) -> InputFile:
    """The one file of an archive that plays this role, or that the user named as the `part`."""
    if not files:
        raise InputError(f"{path} is empty.")
    if len(files) == 1:
        file = replace(files[0], part=part)
    else:
        names = [file.name.removeprefix(f"{os.fspath(path)}/") for file in files]
        likely = [name for name in names if not _NO_DATA.search(PurePath(name).name)]
        file = files[choose_part(os.fspath(path), "files", names, role, part, likely)]
    if file.name != os.fspath(path):
        file = replace(file, data=_decompressed(file.data, file.name))
    if not file.data or file.data.isspace():
        raise InputError(f"{file.name} is empty.")
    return file


def open_file(path: FilePath, role: Role, part: str | None, encoding: str | None) -> InputFile:
    """Read and unpack the file at `path`, or the right file in it if it is an archive."""
    return choose_file(open_archive(path, encoding), path, role, part)


def _unpacked_limit(data: bytes) -> int:
    return min(MAX_BYTES, max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * len(data)))


def _decompressed(data: bytes, name: str) -> bytes:
    for magic, decompress in _COMPRESSIONS.items():
        if re.match(magic, data):
            with parsing(name, "compressed data"):
                return _drain(decompress(io.BytesIO(data)), name, _unpacked_limit(data))
    return data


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
    """Whether an entry of an archive is neither a folder nor a hidden file, such as macOS adds."""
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
        if "Project_xml" in entries:
            raise InputError(f"{name} is a Gephi project. Export its graph as GEXF.")
        return [
            _entry(name, entry, _drain(archive.open(entry), name, limit))
            for entry in filter(_is_content, entries)
        ]


def _entry(archive: str, entry: str, data: bytes) -> InputFile:
    return InputFile(f"{archive}/{''.join(filter(str.isprintable, entry))}", data)
