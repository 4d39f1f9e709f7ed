"""A user's file as bytes in memory: what kind it is, and what it holds if it is an archive.

Kinds are told by content, and names inside archives are only labels, so no file can point the
product at another path.
"""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import read_file
from wildfire_engine.base.limits import MAX_ARCHIVE_MEMBERS, MAX_UNPACKED_BYTES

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
    b"%PDF": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"II*\x00": "an image",
    b"MM\x00*": "an image",
}
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
SHAPEFILE_EXTRAS = (".sbn", ".sbx", ".qix", ".qmd", ".qpj", ".shp.xml")
MAX_NESTING = 3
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
    name: str
    content: bytes
    companions: tuple["SourceFile", ...] = ()  # a shapefile's other parts
    from_archive: bool = False

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def is_documentation(self) -> bool:
        """By its name: what an archive may hold beside its data."""
        return self.suffix in (".txt", ".pdf", ".xml", ".html", ".png", ".md")

    @property
    def kind(self) -> str:
        kind = next(
            (k for start, k in SIGNATURES.items() if self.content.startswith(start)), "text"
        )
        if kind == "zip" and any(
            mark in self.content[-200_000:] for mark in (b"xl/workbook.", b"META-INF/manifest.xml")
        ):
            return "workbook"
        return "shapefile index" if kind == "shapefile" and self.suffix == ".shx" else kind

    def error(self, problem: str) -> WildfireError:
        return WildfireError(f"{self.name} {problem}")


def files_at(paths: Iterable[str | Path]) -> list[SourceFile]:
    """The files that a user named, with a shapefile's parts from beside it."""
    wanted: list[Path] = []
    for path in map(Path, paths):
        parts = SHAPEFILE_PARTS if path.suffix.lower() == ".shp" else ()
        beside = [path.with_suffix(p if path.suffix.islower() else p.upper()) for p in parts]
        wanted += [path, *filter(Path.is_file, beside)]
    for path in wanted:
        if path.is_file() and path.stat().st_size > MAX_UNPACKED_BYTES:
            raise _too_large(path.name)
    return [SourceFile(path.name, read_file(path)) for path in wanted]


def unpack(files: Iterable[SourceFile]) -> list[SourceFile]:
    """Archives replaced by what they hold, and each shapefile joined with its parts."""
    plain: list[SourceFile] = []
    for file in files:
        if not file.content.strip(b" \t\r\n\xef\xbb\xbf"):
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
            result.append(SourceFile(file.name, file.content, parts, file.from_archive))
        elif not any(name == s + p for s in shapes for p in SHAPEFILE_PARTS + SHAPEFILE_EXTRAS):
            result.append(file)
    return result


def _too_large(name: str) -> WildfireError:
    return WildfireError(
        f"{name} is over {MAX_UNPACKED_BYTES / 1024**3:g} GB unpacked, the limit. "
        "Export fewer years or fewer columns."
    )


def _members(file: SourceFile, depth: int, room: list[int]) -> list[SourceFile]:
    """`room` holds the bytes that may still be unpacked, shared across nested archives."""
    if file.kind not in ("zip", "gzip"):
        return [file]
    if not depth:
        raise file.error("is nested in too many archives. Unpack it first.")
    try:
        inner = _unzip(file, room[0]) if file.kind == "zip" else [_gunzip(file, room[0])]
    except ARCHIVE_DAMAGE as error:
        raise file.error("is damaged or cut short. Download or export it again.") from error
    room[0] -= sum(len(member.content) for member in inner)
    return [leaf for member in inner for leaf in _members(member, depth - 1, room)]


def checked_zip(file: SourceFile, room: int = MAX_UNPACKED_BYTES) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    members = archive.infolist()
    if len(members) > MAX_ARCHIVE_MEMBERS:
        raise file.error(f"holds {len(members):,} files; the limit is {MAX_ARCHIVE_MEMBERS:,}.")
    if sum(member.file_size for member in members) > room:
        raise _too_large(file.name)
    if any(member.flag_bits & 1 for member in members):
        raise file.error("is protected by a password. Unpack it first.")
    return archive


def _unzip(file: SourceFile, room: int) -> list[SourceFile]:
    with checked_zip(file, room) as archive:
        return [
            SourceFile(f"{file.name}/{member.filename}", archive.read(member), from_archive=True)
            for member in archive.infolist()
            if member.file_size and not PurePosixPath(member.filename).name.startswith(".")
        ]


def _gunzip(file: SourceFile, room: int) -> SourceFile:
    chunks = []
    with gzip.open(io.BytesIO(file.content)) as stream:
        while chunk := stream.read(1 << 24):
            chunks.append(chunk)
            if (room := room - len(chunk)) < 0:
                raise _too_large(file.name)
    return SourceFile(file.name.removesuffix(".gz"), b"".join(chunks), (), file.from_archive)
