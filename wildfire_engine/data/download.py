"""The files of the California record: from a folder that holds them, or downloaded and checked."""

import csv
import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from wildfire_engine.base import progress
from wildfire_engine.base.errors import DownloadError
from wildfire_engine.base.files import disk_error, read_file
from wildfire_engine.base.folders import ASSETS, cache_folder, from_environment

# Seconds to connect, and to wait for each piece. Short, so that the demo opens soon when offline.
TIMEOUT = (4, 20)


@dataclass(frozen=True)
class Source:
    file: str
    publisher: str
    size: int
    sha256: str
    url: str


def sources() -> list[Source]:
    lines = (ASSETS / "sources.tsv").read_text(encoding="utf-8").splitlines()
    return [
        Source(file, publisher, int(size), sha256, url)
        for file, publisher, size, sha256, url in csv.reader(lines[1:], delimiter="\t")
    ]


def fetch(wanted: list[Source]) -> dict[str, bytes]:
    """Each file's content, by name, matching its checksum."""
    if folder := from_environment("WILDFIRE_DATA_DIR"):
        return {source.file: _from_folder(folder, source) for source in wanted}
    contents: dict[str, bytes] = {}
    total = sum(source.size for source in wanted)
    for source in wanted:
        done = sum(map(len, contents.values()))
        progress.report(f"Downloading the California record ({total / 1e6:.0f} MB)", done / total)
        contents[source.file] = read_file(_download(source, cache_folder() / "downloads"))
    return contents


def _from_folder(folder: Path, source: Source) -> bytes:
    path = folder / source.file
    if not path.is_file():
        raise DownloadError(f"WILDFIRE_DATA_DIR is {folder}, which has no {source.file}.")
    content = read_file(path)
    if hashlib.sha256(content).hexdigest() != source.sha256:
        raise DownloadError(f"{path} is not the published file: its checksum differs.")
    return content


def _download(source: Source, folder: Path) -> Path:
    import pooch
    import requests

    mirror = os.environ.get("WILDFIRE_DATA_URL", "").rstrip("/")
    pooch.get_logger().setLevel("ERROR")
    try:
        path = pooch.retrieve(
            f"{mirror}/{source.file}" if mirror else source.url,
            f"sha256:{source.sha256}",
            source.file,
            folder,
            downloader=pooch.HTTPDownloader(timeout=TIMEOUT, chunk_size=1 << 16),
        )
    except requests.HTTPError as error:
        cause = f"the server answered {getattr(error.response, 'status_code', 'with an error')}"
    except requests.exceptions.ChunkedEncodingError:
        cause = "the connection was cut"
    except requests.RequestException:
        cause = "the server could not be reached"
    except ValueError:
        cause = "what arrived does not match its checksum"
    except OSError as error:
        raise DownloadError(str(disk_error("write to", folder, error))) from error
    else:
        return Path(path)
    raise DownloadError(
        f"Could not download {source.file}: {cause}. Try again, or set WILDFIRE_DATA_DIR to a "
        "folder that holds the files."
    )
