"""The name and version that every stored file carries."""

import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from wildfire_engine.base.errors import WildfireError

MANIFEST = "manifest.json"


def stamp(name: str, version: int) -> dict[str, Any]:
    return {"format": name, "version": version}


def check_version(document: Any, name: str, newest: int, source: str) -> None:
    kind = name.removeprefix("wildfire-")
    if not isinstance(document, dict) or document.get("format") != name:
        raise WildfireError(f"{source} is not a {kind} file.")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise WildfireError(f"{source} is damaged: it has no valid version.")
    if version > newest:
        raise WildfireError(
            f"{source} was saved by a newer release (format version {version}; this one reads up "
            f"to {newest}). Upgrade to open it."
        )


def pack_arrays(manifest: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> bytes:
    """Zip the manifest as JSON, with each array in NumPy's format."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        out.writestr(MANIFEST, json.dumps(manifest, default=str, indent=1))
        for name, values in arrays.items():
            with out.open(f"{name}.npy", "w") as member:
                np.save(member, values, allow_pickle=False)
    return stream.getvalue()


def unpack_arrays(
    content: bytes, name: str, newest: int, source: str
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        manifest = json.loads(archive.read(MANIFEST))
        check_version(manifest, name, newest, source)
        return manifest, {
            member.removesuffix(".npy"): np.load(io.BytesIO(archive.read(member)))
            for member in archive.namelist()
            if member != MANIFEST
        }
