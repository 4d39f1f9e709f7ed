"""An outlook's maps: of one day, of all its days, and of the positions that a fetch sends."""

from dataclasses import replace
from datetime import date

import numpy as np

from wildfire_engine import results
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.figures import risk, scales
from wildfire_engine.figures.maps import BaseMap, MapView, PointKind, Points, base_map
from wildfire_engine.figures.outlook_watch import PLACES_TO_WATCH, likeliest
from wildfire_engine.figures.style import BLUE
from wildfire_engine.geo.regions import bulk_bounds
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

RECENT_DAYS = 14


def day_map(study: Study, model: RiskModel, day: date, *, as_ratio: bool) -> MapView:
    """Map one day's risk, with the fires of the last two weeks, as its own are not yet known."""
    forecast, monthly = results.forecast(study, model), results.normal_rates(study)
    drawn = risk.day_map(study, forecast, monthly, day, as_ratio=as_ratio)
    lately = study.ignitions.incidents.within(
        Period.of(days_after(study.test.start, -RECENT_DAYS), RECENT_DAYS)
    )
    if not len(lately):
        return replace(drawn, points=None)
    fire = f"{'Simulated' if study.simulated else 'Real'} {study.ignitions.counted.one}"
    kinds = [PointKind(f"{fire} in the {RECENT_DAYS} days before", risk.IGNITION, 3.0)]
    return replace(drawn, points=Points(lately.lon, lately.lat, np.zeros(len(lately), int), kinds))


def whole_map(study: Study, model: RiskModel, territory: Territory) -> MapView:
    """Map each cell's chance over all the days, and mark the territory's likeliest places."""
    expected, days = results.forecast(study, model).rate.sum(axis=0, dtype=float), len(study.test)
    title = f"Chance of at least one {study.counted.one} in {count(days, 'day')}"
    return MapView(
        scales.daily_chance(study, title, days=days),
        chance_of(expected),
        chosen=likeliest(study, expected, territory, PLACES_TO_WATCH),
        chosen_label="Likeliest places",
    )


def sites_map(sites: Sites) -> tuple[BaseMap, MapView]:
    """Map the positions whose weather a fetch asks for."""
    bounds = np.add(bulk_bounds(sites.lon, sites.lat), [-0.8, -0.8, 0.8, 0.8])
    points = Points(sites.lon, sites.lat, np.zeros(len(sites), int), [PointKind("Position", BLUE)])
    scale = scales.categories(f"The weather is asked for at {count(len(sites), 'position')}", [])
    return base_map(tuple(bounds.tolist())), MapView(scale, points=points)
