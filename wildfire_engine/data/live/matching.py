"""One source's weather on the scale of another, so that a model sees the kind it was trained on.

At each site, a value becomes the one of the same rank in the other source, over days that both
cover: quantile mapping. It removes a shift, a factor or any other distortion that keeps the order.
"""

from dataclasses import replace

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.data.weather import Weather, variable

FEWEST_SHARED_DAYS, FEWEST_DAYS_FOR_A_MEAN = 180, 30
RANK_GROUPS = 60


def matched(weather: Weather, source: Weather, target: Weather, shared: Period) -> Weather:
    """Map `weather`, which is of the `source`'s kind, to what the `target` would have read.

    All three have the same sites. A site with too few shared days becomes NaN.
    """
    values = {}
    for name in target.values:
        by_site = zip(
            weather.values[name].T,
            source.during(name, shared).T,
            target.during(name, shared).T,
            strict=True,
        )
        mapped, limits = np.column_stack([by_rank(*site) for site in by_site]), variable(name)
        values[name] = mapped.clip(limits.low, limits.high).astype(np.float32)
    return replace(weather, values=values)


def matched_by_means(weather: Weather, source: Weather, target: Weather) -> Weather:
    """Do as `matched` does, but roughly, for a `source` of a few months. Rain is left as it is.

    Its means are taken to be the target's on the same days or, where the target lacks those, on
    the same days of all its years. The wind is scaled, and the other variables are shifted.
    """
    season = np.isin(target.period.dates.day_of_year, source.period.dates.day_of_year)
    values = {}
    for name, ours in target.values.items():
        theirs, paired = source.values[name], target.during(name, source.period)
        both = np.isfinite(theirs) & np.isfinite(paired)
        shared = both.sum(axis=0) >= FEWEST_DAYS_FOR_A_MEAN
        usual = np.where(shared, _mean(paired, both), _mean(ours, season[:, None]))
        given = np.where(shared, _mean(theirs, both), _mean(theirs, True))
        mapped, limits = weather.values[name], variable(name)
        if name == "wind_ms":
            mapped = mapped * usual / given.clip(0.1)
        elif name != "precip_mm":
            mapped = mapped + usual - given
        values[name] = mapped.clip(limits.low, limits.high).astype(np.float32)
    return replace(weather, values=values)


def _mean(values: np.ndarray, used: np.ndarray | bool) -> np.ndarray:
    """Average each column's used readings, giving NaN where they are too few."""
    days = (known := np.isfinite(values) & used).sum(axis=0)
    return values.sum(axis=0, where=known) / np.where(days >= FEWEST_DAYS_FOR_A_MEAN, days, np.nan)


def by_rank(values: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Map values from the source's scale to the target's by their rank.

    Beyond the source's range, they go on in the ratio of the two spreads.
    """
    both = np.isfinite(source) & np.isfinite(target)
    if both.sum() < FEWEST_SHARED_DAYS:
        return np.full(len(values), np.nan)
    source, target = source[both].astype(float), target[both].astype(float)
    group = np.arange(len(source)) * RANK_GROUPS // len(source)
    theirs, ours = (_means(group, np.sort(side)) for side in (source, target))
    steps, step = np.unique(theirs.round(6), return_inverse=True)  # dry days all tie at 0
    beyond = values - values.clip(steps[0], steps[-1])
    slope = target.std() / source.std() if source.std() else 1.0
    return np.interp(values, steps, _means(step, ours)) + slope * beyond


def _means(group: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(group, values) / np.bincount(group)
