"""The files of the built-in records: from a folder that holds them, or downloaded and checked."""

import csv
import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from wildfire_engine.base import progress
from wildfire_engine.base.errors import DownloadError, WildfireError
from wildfire_engine.base.files import read_file, write_file
from wildfire_engine.base.folders import ASSETS, cache_folder, from_environment


@dataclass(frozen=True)
class Source:
    file: str
    publisher: str
    size: int
    sha256: str
    url: str

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256


def sources() -> list[Source]:
    lines = (ASSETS / "sources.tsv").read_text(encoding="utf-8").splitlines()
    return [
        Source(file, publisher, int(size), sha256, url)
        for file, publisher, size, sha256, url in csv.reader(lines[1:], delimiter="\t")
    ]


def sources_named(*files: str) -> list[Source]:
    return [source for source in sources() if source.file in files]


def at_hand(wanted: list[Source]) -> bool:
    folder = from_environment("WILDFIRE_DATA_DIR") or cache_folder() / "downloads"
    return all((folder / source.file).is_file() for source in wanted)


def fetch(wanted: list[Source]) -> dict[str, bytes]:
    """Return each file's content by name, checked against its checksum."""
    if folder := from_environment("WILDFIRE_DATA_DIR"):
        return {source.file: _from_folder(folder, source) for source in wanted}
    contents: dict[str, bytes] = {}
    total = sum(source.size for source in wanted)
    for source in wanted:
        done = sum(map(len, contents.values()))
        progress.report(f"Downloading public data ({total / 1e6:.0f} MB)", done / total)
        contents[source.file] = _kept_or_downloaded(source)
    return contents


def _from_folder(folder: Path, source: Source) -> bytes:
    path = folder / source.file
    if not path.is_file():
        raise DownloadError(f"WILDFIRE_DATA_DIR is {folder}, which has no {source.file}.")
    content = read_file(path)
    if not source.matches(content):
        raise DownloadError(f"{path} is not the published file: its checksum differs.")
    return content


def _kept_or_downloaded(source: Source) -> bytes:
    path = cache_folder() / "downloads" / source.file
    if path.is_file() and source.matches(content := read_file(path)):
        return content
    content = download(source)
    try:
        write_file(path, content)
    except WildfireError as error:
        raise DownloadError(str(error)) from error
    return content


def download(source: Source) -> bytes:
    import requests

    from wildfire_engine.data import web

    mirror = os.environ.get("WILDFIRE_DATA_URL", "").rstrip("/")
    try:
        with web.patient_session() as session:
            address = f"{mirror}/{source.file}" if mirror else source.url
            reply = session.get(address, timeout=web.TIMEOUT)
            reply.raise_for_status()
    except requests.RequestException as error:
        cause = web.cause_of(error)
    else:
        if source.matches(reply.content):
            return reply.content
        cause = "what arrived does not match its checksum"
    raise DownloadError(
        f"Could not download {source.file}: {cause}. Try again, or set WILDFIRE_DATA_DIR to a "
        "folder that holds the files."
    )
