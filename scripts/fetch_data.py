"""Fetch the real files that some tests need, and check each against its checksum.

Run `make data`, or `python scripts/fetch_data.py FOLDER`. The built-in records go to
FOLDER/california, and the agencies' own files, which imports.tsv lists, to FOLDER/imports.
WILDFIRE_DATA_URL names a mirror that holds them all in one folder.
"""

import argparse
import csv
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import read_file, write_file
from wildfire_engine.base.text import count
from wildfire_engine.data.download import Source, download, sources


def needed_files() -> dict[str, list[Source]]:
    """List the files by the name of the folder that they belong in."""
    lines = Path(__file__).with_name("imports.tsv").read_text(encoding="utf-8").splitlines()
    imports = [
        Source(file, publisher, int(size), sha256, url)
        for file, publisher, size, sha256, url in csv.reader(lines[1:], delimiter="\t")
    ]
    return {"california": sources(), "imports": imports}


def fetch_into(folder: Path, needed: Mapping[str, Sequence[Source]]) -> int:
    """Download each file that is missing or wrong, and return how many could not be had."""
    fetched = kept = failed = 0
    for part, listed in needed.items():
        for source in listed:
            path = folder / part / source.file
            try:
                if path.is_file() and source.matches(read_file(path)):
                    kept += 1
                    continue
                write_file(path, download(source))
            except WildfireError as error:
                failed += 1
                print(error, file=sys.stderr, flush=True)
            else:
                fetched += 1
                print(f"Fetched {part}/{source.file}", flush=True)
    print(f"{count(fetched, 'file')} fetched, {kept} already there, {failed} failed, in {folder}.")
    return failed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    sys.exit(1 if fetch_into(parser.parse_args().folder, needed_files()) else 0)
