"""The name and version that every stored file carries."""

from typing import Any

from wildfire_engine.base.errors import WildfireError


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
