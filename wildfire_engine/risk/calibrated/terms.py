"""The calibrated model's marks m(d, k). Each weather term moves one way with each reading."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wildfire_engine.data.weather import CORE_VARIABLES, variable
from wildfire_engine.marks.table import CALMEST_MEAN_MS, Marks
from wildfire_engine.risk.calibrated.conditions import Conditions

SEASON, UNMEASURED = "Season", "No weather reading"


@dataclass(frozen=True)
class Term:
    """One mark of the calibrated model, with the function that computes it.

    `sign` is the only sign that its weight may take, and 0 leaves it free. `part` is the name by
    which `Calibrated.without` leaves it out.
    """

    label: str
    driver: str
    part: str
    sign: int
    needs: tuple[str, ...]
    compute: Callable[[Conditions], np.ndarray]


def _over(values: np.ndarray, threshold: float) -> np.ndarray:
    return np.maximum(values - np.float32(threshold), 0)


def _wave(index: int, label: str) -> Term:
    return Term(label, SEASON, "season", 0, (), lambda c: c.waves[index])


def _seasons_by(
    name: str, part: str, place: Callable[[Conditions], np.ndarray], *needs: str, half: bool = False
) -> dict[str, Term]:
    """Make a yearly, or `half`-yearly, cycle whose timing and depth differ from place to place."""
    first, suffix = (2, f"2_{name}") if half else (0, f"_{name}")

    def term(index: int, wave: str) -> Term:
        label = f"{'Half-yearly' if half else 'Yearly'} cycle by {name.replace('_', ' ')} ({wave})"
        return Term(label, SEASON, part, 0, needs, lambda c: c.waves[first + index] * place(c))

    return {f"season_cos{suffix}": term(0, "cosine"), f"season_sin{suffix}": term(1, "sine")}


T, RH, WIND, RAIN = ("tmax_c",), ("rh_min",), ("wind_ms",), ("precip_mm",)
# fmt: off
TERMS = {
    "season_cos1": _wave(0, "Yearly cycle (cosine)"),
    "season_sin1": _wave(1, "Yearly cycle (sine)"),
    "season_cos2": _wave(2, "Half-yearly cycle (cosine)"),
    "season_sin2": _wave(3, "Half-yearly cycle (sine)"),
    **_seasons_by("latitude", "season by position", lambda c: c.north),
    **_seasons_by("longitude", "season by position", lambda c: c.east),
    **_seasons_by("open_land", "season by land cover", lambda c: c.open_land, "land_cover"),
    **_seasons_by(
        "open_land", "season by land cover", lambda c: c.open_land, "land_cover", half=True),
    "tmax_c": Term("Temperature", "Heat", "heat", +1, T, lambda c: c.value("tmax_c")),
    "heat_anomaly": Term("Temperature above normal", "Heat", "heat", +1, T, lambda c: c.heat),
    "heat_wave": Term(
        "Far above normal", "Heat", "heat", +1, T, lambda c: _over(c.heat, 5)),
    "dryness": Term("Dry air", "Dry air", "dry air", +1, RH, lambda c: c.dryness),
    "dry_week": Term(
        "Dry air over 7 days", "Dry air", "dry air", +1, RH,
        lambda c: 1 - c.total("rh_min", 7) / 700),
    "regional_dry_spell": Term(
        "Drier than normal across the region", "Dry air", "regional anomalies", +1, RH,
        lambda c: c.regional(c.normal("rh_min") - c.value("rh_min"))),
    "wind_ratio": Term("Wind over the cell's mean", "Wind", "wind", +1, WIND, lambda c: c.wind),
    "high_wind": Term(
        "Wind beyond 1.5× the mean", "Wind", "wind", +1, WIND, lambda c: _over(c.wind, 1.5)),
    "regional_wind": Term(
        "Wind across the region", "Wind", "regional weather", +1, WIND,
        lambda c: c.regional(c.wind)),
    "regional_wind_anomaly": Term(
        "Windier than normal across the region", "Wind", "regional anomalies", +1, WIND,
        lambda c: c.regional(c.value("wind_ms") / c.normal("wind_ms").clip(CALMEST_MEAN_MS))),
    "dry_wind": Term(
        "Wind × dry air", "Dry wind", "wind", +1, WIND + RH, lambda c: c.wind * c.dryness),
    "regional_dry_wind": Term(
        "Strong dry wind across the region", "Dry wind", "regional weather", +1, WIND + RH,
        lambda c: c.regional(_over(c.wind, 1.3) * c.dryness)),
    "rain_3d": Term(
        "Rain in 3 days", "Rain", "rain", -1, RAIN, lambda c: np.log1p(c.total("precip_mm", 3))),
    "rain_30d": Term("Rain in 30 days", "Rain", "rain", -1, RAIN, lambda c: c.soaking),
    "regional_rain_10d": Term(
        "Rain in 10 days across the region", "Rain", "regional weather", -1, RAIN,
        lambda c: c.regional(np.log1p(c.total("precip_mm", 10)))),
    "regional_rain_30d": Term(
        "Rain in 30 days across the region", "Rain", "regional weather", -1, RAIN,
        lambda c: c.regional(c.soaking)),
}
# fmt: on


def terms_for(marks: Marks) -> dict[str, Term]:
    """Return the terms that these marks allow. A user's own column enters as it is."""
    known = {*marks.weather, *marks.static}
    terms = {name: term for name, term in TERMS.items() if known.issuperset(term.needs)}
    for name in marks.weather:
        if name not in CORE_VARIABLES:
            terms[f"{name} (column)" if name in TERMS else name] = _column(name)
    if marks.weather:
        terms["no reading"] = Term(UNMEASURED, UNMEASURED, "", 0, (), lambda c: c.unmeasured())
    return terms


def _column(name: str) -> Term:
    about = variable(name)
    return Term(about.label, about.label, "columns", about.sign, (name,), lambda c: c.value(name))
