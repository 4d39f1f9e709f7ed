"""Small tools for names and messages."""

import math
import re
import unicodedata
from collections.abc import Iterable

from wildfire_engine.base.errors import WildfireError

MAX_NAME_LENGTH = 120


def fold(text: str) -> str:
    """Return the text in lower case and without accents, for comparing names."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold().strip()


def words(text: str) -> list[str]:
    """Split a name into its folded words: `FireDiscoveryDateTime` has four."""
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def amount(value: float) -> str:
    """Format a number to two or three significant digits, never in scientific notation."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "n/a"
    decimals = 1 - math.floor(math.log10(abs(value))) + (1 if 1 <= abs(value) < 100 else 0)
    return f"{value:,.{min(max(decimals, 0), 7)}f}"


def percent(chance: float) -> str:
    if math.isnan(chance):
        return "n/a"
    if chance < 0.0001:
        return "under 0.01%"
    return f"{100 * chance:.2g}%" if chance < 0.995 else "over 99%"


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    *most, last = list(items) or [""]
    return f"{', '.join(most)} {conjunction} {last}" if most else last


def checked_name(name: str, kind: str) -> str:
    name = " ".join(name.split())
    has_controls = any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
    if not 0 < len(name) <= MAX_NAME_LENGTH or has_controls:
        raise WildfireError(f"Give the {kind} a name of 1 to {MAX_NAME_LENGTH} visible characters.")
    return name
