"""A user's file: what kind it is, and what it holds if it is an archive.

Kinds are told by content, and names inside archives are only labels, so no file can point the
product at another path. Large files are unpacked as they are read, never held whole.
"""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import Any

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import read_file
from wildfire_engine.base.limits import (
    MAX_ARCHIVE_MEMBERS,
    MAX_UNPACKED_BYTES,
    MAX_WHOLE_FILE_BYTES,
)

SIGNATURES = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\x1f\x8b": "gzip",
    b"PAR1": "parquet",
    b"SQLite format 3\x00": "geopackage",
    b"\x00\x00\x27\x0a": "shapefile",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"\x89HDF": "netcdf",
    b"CDF\x01": "netcdf",
    b"CDF\x02": "netcdf",
    b"GRIB\x00": "a GRIB file (ask its publisher for NetCDF)",
    b"%PDF": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"II*\x00": "an image",
    b"MM\x00*": "an image",
}
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
SHAPEFILE_EXTRAS = (".sbn", ".sbx", ".qix", ".qmd", ".qpj", ".shp.xml")
GDB_TABLE = ".gdbtable"
BLANK_BYTES = b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"  # with byte-order marks, and UTF-16's padding
KML_ROOT = re.compile(rb"(?s)(?=<).{0,2000}?<(\w+:)?kml")
MAX_NESTING = 3
HEAD_BYTES, SMALL_FILE_BYTES = 1 << 16, 1 << 20
DAMAGED = "is damaged or cut short. Download or export it again."
ARCHIVE_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    NotImplementedError,
)


@dataclass(frozen=True)
class SourceFile:
    """A file to read. `source` is its bytes, or a function that opens a stream of them."""

    name: str
    source: bytes | Callable[[], Any]
    companions: tuple["SourceFile", ...] = ()  # the parts of a shapefile or a geodatabase
    from_archive: bool = False

    def open(self) -> io.BufferedReader | io.BytesIO:
        if isinstance(self.source, bytes):
            return io.BytesIO(self.source)
        with _telling_damage(self):
            return io.BufferedReader(_CountedStream(self, self.source()))

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    @property
    def content(self) -> bytes:
        if isinstance(self.source, bytes):
            return self.source
        whole = io.BytesIO()
        with self.open() as stream:
            while whole.write(stream.read(1 << 24)):
                if whole.tell() > MAX_WHOLE_FILE_BYTES:
                    raise _too_large(self, MAX_WHOLE_FILE_BYTES)
        return whole.getvalue()

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def is_documentation(self) -> bool:
        """Say whether its ending is that of a document, which an archive may hold beside data."""
        return self.suffix in (".txt", ".pdf", ".xml", ".html", ".png", ".jpg", ".md", ".xsl")

    @cached_property
    def kind(self) -> str:
        if any(part.suffix == GDB_TABLE for part in self.companions):
            return "geodatabase"
        kind = next((k for start, k in SIGNATURES.items() if self.head.startswith(start)), "text")
        if kind == "zip":
            directory = self.content[-200_000:]
            if b"xl/workbook." in directory or b"META-INF/manifest.xml" in directory:
                return "workbook"
        if kind == "text" and KML_ROOT.match(self.head.translate(None, BLANK_BYTES)):
            return "KML"
        if kind == "text":
            opening = self.head[:400].translate(None, BLANK_BYTES)
            return "JSON" if opening.startswith((b'{"', b"[{", b"{}", b"[]", b'[["')) else kind
        return "shapefile index" if kind == "shapefile" and self.suffix == ".shx" else kind

    def error(self, problem: str) -> WildfireError:
        return WildfireError(f"{self.name} {problem}")


@contextmanager
def _telling_damage(file: SourceFile) -> Iterator[None]:
    try:
        yield
    except ARCHIVE_DAMAGE as error:
        raise file.error(DAMAGED) from error


def _too_large(file: SourceFile, limit: int) -> WildfireError:
    return file.error(
        f"is over {limit / 1024**3:g} GB unpacked, the limit. Export fewer years or fewer columns."
    )


class _CountedStream(io.RawIOBase):
    """A stream that stops at the limit on unpacked bytes, whatever size an archive claims."""

    def __init__(self, file: SourceFile, stream: Any) -> None:
        self._file, self._stream, self._count = file, stream, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _telling_damage(self._file):
            size: int = self._stream.readinto(buffer)
        self._count += size
        if self._count > MAX_UNPACKED_BYTES:
            raise _too_large(self._file, MAX_UNPACKED_BYTES)
        return size

    def close(self) -> None:
        self._stream.close()
        super().close()


def files_at(paths: Iterable[str | Path]) -> list[SourceFile]:
    """Open the files that a user named, with a shapefile's parts from beside it."""
    files = []
    for named in map(Path, paths):
        if os.access(named, os.R_OK) and (tables := sorted(named.glob("*.gdbtabl[ex]"))):
            files.append(SourceFile(named.name, b"gdb", tuple(files_at(tables))))
            continue
        parts = SHAPEFILE_PARTS if named.suffix.lower() == ".shp" else ()
        beside = [named.with_suffix(p if named.suffix.islower() else p.upper()) for p in parts]
        for path in (named, *filter(Path.is_file, beside)):
            large = os.access(path, os.R_OK) and path.stat().st_size > SMALL_FILE_BYTES
            files.append(
                SourceFile(path.name, partial(path.open, "rb") if large else read_file(path))
            )
    return files


def unpack(files: Iterable[SourceFile]) -> list[SourceFile]:
    """Replace archives by what they hold, and join each shapefile with its parts."""
    plain: list[SourceFile] = []
    for file in files:
        if not file.head.strip(b" \t\r\n\xef\xbb\xbf"):
            raise file.error("is empty.")
        if not (members := _members(file, MAX_NESTING, [MAX_UNPACKED_BYTES])):
            raise file.error("is an empty archive.")
        plain += members
    shapes = {file.name[:-4].lower() for file in plain if file.kind == "shapefile"}
    result = []
    for file in plain:
        name = file.name.lower()
        if file.kind == "shapefile":
            wanted = [name[:-4] + part for part in SHAPEFILE_PARTS]
            parts = tuple(other for other in plain if other.name.lower() in wanted)
            result.append(replace(file, companions=parts))
        elif not any(name == s + p for s in shapes for p in SHAPEFILE_PARTS + SHAPEFILE_EXTRAS):
            result.append(file)
    return result


def _with_geodatabases(members: list[SourceFile]) -> list[SourceFile]:
    """Gather each folder of an archive that is a file geodatabase into one file."""
    folders: dict[str, list[SourceFile]] = {}
    for member in members:
        folders.setdefault(str(PurePosixPath(member.name).parent), []).append(member)
    whole = {
        folder: SourceFile(folder, b"gdb", tuple(parts), from_archive=True)
        for folder, parts in folders.items()
        if any(part.suffix == GDB_TABLE for part in parts)
    }
    loose = [member for member in members if str(PurePosixPath(member.name).parent) not in whole]
    return [*loose, *whole.values()]


def _members(file: SourceFile, depth: int, room: list[int]) -> list[SourceFile]:
    """Return the files inside an archive, or the file itself if it is none.

    `room` holds the bytes that may still be unpacked, shared across nested archives.
    """
    if file.kind not in ("zip", "gzip"):
        return [file]
    if not depth:
        raise file.error("is nested in too many archives. Unpack it first.")
    if file.kind == "gzip":
        name, packed = file.name.removesuffix(".gz"), file.content
        inner = [replace(file, name=name, source=lambda: gzip.GzipFile(fileobj=io.BytesIO(packed)))]
    else:
        with _telling_damage(file):
            archive = checked_zip(file, room[0])
            room[0] -= sum(member.file_size for member in archive.infolist())
            inner = [
                _member(file, archive, member)
                for member in archive.infolist()
                if member.file_size and not PurePosixPath(member.filename).name.startswith(".")
            ]
        inner = _with_geodatabases(inner)
    return [leaf for member in inner for leaf in _members(member, depth - 1, room)]


def _member(file: SourceFile, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> SourceFile:
    small = member.file_size <= SMALL_FILE_BYTES
    source = archive.read(member) if small else partial(archive.open, member)
    path = member.filename.replace("\\", "/")  # as some Windows programs write it
    return SourceFile(f"{file.name}/{path}", source, from_archive=True)


def checked_zip(file: SourceFile, room: int) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    members = archive.infolist()
    if len(members) > MAX_ARCHIVE_MEMBERS:
        raise file.error(f"holds {len(members):,} files; the limit is {MAX_ARCHIVE_MEMBERS:,}.")
    if sum(member.file_size for member in members) > room:
        raise _too_large(file, room)
    if any(member.flag_bits & 1 for member in members):
        raise file.error("is protected by a password. Unpack it first.")
    return archive
