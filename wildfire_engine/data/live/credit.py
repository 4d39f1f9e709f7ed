"""Open-Meteo's credit, which its licence asks to be a link wherever its data are shown."""

import html
from collections.abc import Iterable

SITE, ADDRESS = "Open-Meteo.com", "https://open-meteo.com/"
CREDIT = f"Weather: {SITE} (CC BY 4.0), from ECMWF's IFS and the Copernicus ERA5 reanalysis."


def is_owed(credits: Iterable[str]) -> bool:
    """Say whether a data set or a study with these credits holds Open-Meteo's weather."""
    return any(SITE in line for line in credits)


def runs(text: str) -> list[tuple[str, str]]:
    """Split a text into runs of words, each with the address that it links to, or with ""."""
    before, site, after = text.partition(SITE)
    return [run for run in ((before, ""), (site, ADDRESS), (after, "")) if run[0]]


def as_html(text: str) -> str:
    """Escape a text, and make the provider's name in it a link."""
    link = f'<a href="{ADDRESS}" target="_blank" rel="noopener">{SITE}</a>'
    return "".join(link if address else html.escape(words) for words, address in runs(text))


def with_address(text: str) -> str:
    """Spell out the link, for a terminal or a picture."""
    return f"{text} {ADDRESS}" if SITE in text and ADDRESS not in text else text
