"""Maps and charts of the data itself: the incidents, the weather, the grid and the marks."""

from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period
from wildfire_engine.base.text import listing, percent
from wildfire_engine.base.units import Units
from wildfire_engine.data.incidents import (
    CAUSES,
    SIZE_CLASSES,
    SIZE_LABELS,
    UNKNOWN_CAUSE,
    Incidents,
)
from wildfire_engine.data.weather import Weather, variable
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView, PointKind, Points
from wildfire_engine.figures.style import (
    BLUE,
    CATEGORIES,
    FIRE,
    GOLD,
    GREEN,
    GREY,
    PINK,
    SKY,
    as_text,
    chart,
    line,
)
from wildfire_engine.marks.seasons import SEASONS, season_of
from wildfire_engine.study.counted import STARTED_BY
from wildfire_engine.study.study import Study

GROUPINGS = ("Season", "Size", "Cause", "Utility", "Year")
WEATHER_COLOURS = {"tmax_c": FIRE, "rh_min": GREEN, "wind_ms": GREY, "precip_mm": BLUE}
MOST_PANELS = 4
UNKNOWN, OTHER = "Unknown", "Other"
COLOURS = {
    **dict(zip(SEASONS, (BLUE, GREEN, GOLD, "#a8184b"), strict=True)),
    **dict(zip(SIZE_LABELS, (PINK, SKY, GOLD, FIRE, "#a8184b"), strict=True)),
    **{"Tier 1": "#d9d3c3", "Tier 2": GOLD, "Tier 3": "#b8321e", "Forest": "#1f7a55"},
    **{"Shrub": "#b98a5a", "Savanna": "#9fb64a", "Grass": "#ecd97b", "Crop": SKY},
    **{"Lightning": BLUE, "Power line": FIRE, "Other human": GOLD},
    **{"Urban": "#8b3f86", "Barren": "#cfcac2", UNKNOWN: GREY, OTHER: GREY, "Outside": "#d9d3c3"},
}


def _colours(levels: list[str]) -> list[str]:
    return [COLOURS.get(name, CATEGORIES[i % len(CATEGORIES)]) for i, name in enumerate(levels)]


def grouped(incidents: Incidents, by: str) -> pd.Categorical:
    """Group the incidents by season, size, cause, utility or year, with the groups in order."""
    frame = incidents.frame
    if by == "Season":
        codes = season_of(frame["time"].dt.day_of_year.to_numpy(), incidents.lat)
        return pd.Categorical.from_codes(codes, SEASONS)
    if by == "Size":
        codes = pd.Index(SIZE_CLASSES).get_indexer(frame["size_class"]) % (len(SIZE_CLASSES) + 1)
        return pd.Categorical.from_codes(codes, [*SIZE_LABELS, UNKNOWN]).remove_unused_categories()
    if by == "Cause":
        causes = pd.Categorical(frame["cause"], CAUSES).rename_categories(str.capitalize)
        return causes.remove_unused_categories()
    if by == "Year":
        year = frame["time"].dt.year
        span = (year.max() - year.min()) // 8 + 1 if len(year) else 1
        first = year - (year - year.min()) % span
        return pd.Categorical(
            first.astype(str) + (("–" + (first + span - 1).astype(str)) if span > 1 else "")
        )
    names = frame["utility"].replace("", UNKNOWN)
    return pd.Categorical(names.where(names.isin(names.value_counts().index[:8]), OTHER))


def incident_map(
    incidents: Incidents, groups: pd.Categorical, by: str, fires: str = "ignitions"
) -> MapView:
    levels = list(groups.categories)
    radii = dict(zip(SIZE_LABELS[2:], (2.8, 4.0, 5.5), strict=True))
    kinds = [
        PointKind(n, c, radii.get(n, 2.3)) for n, c in zip(levels, _colours(levels), strict=True)
    ]
    # Large fires go on top; other groups are mixed, so that none hides the rest.
    order = np.argsort([kinds[code].radius for code in groups.codes], kind="stable")
    points = Points(incidents.lon[order], incidents.lat[order], groups.codes[order], kinds)
    return MapView(
        scales.categories(f"{fires[:1].upper()}{fires[1:]} by {by.lower()}", ()),
        points=points,
        show_sea=True,
    )


def monthly_counts(
    incidents: Incidents, groups: pd.Categorical, height: int, fires: str = "ignitions"
) -> go.Figure:
    """Chart the fires of each month, stacked by group.

    The axis counts months instead of holding dates, so that all the bars are equally wide.
    """
    month, levels = incidents.days.astype("datetime64[M]").astype(int), list(groups.categories)
    table = pd.crosstab(month, groups)
    names = pd.DatetimeIndex(table.index.to_numpy().astype("datetime64[M]")).strftime("%b %Y")
    bars = [
        go.Bar(
            x=table.index,
            y=table[name],
            width=1,
            name=as_text(name),
            marker={"color": colour, "line": {"width": 0}},
            customdata=names,
            hovertemplate="%{customdata}: %{y}",
        )
        for name, colour in zip(levels, _colours(levels), strict=True)
        if name in table
    ]
    first, last = (month.min(), month.max()) if len(month) else (0, 0)
    step = 12 * ((last - first) // 100 + 1) if last - first > 24 else 3
    ticks = np.arange(first - first % step, last + 1, step)
    texts = pd.DatetimeIndex(ticks.astype("datetime64[M]")).strftime("%Y" if step > 3 else "%b %Y")
    axis = {"tickvals": ticks, "ticktext": texts}
    title = f"{fires[:1].upper()}{fires[1:]} a month"
    return chart(*bars, height=height, y=title, barmode="stack", xaxis=axis)


def causes_by_month(incidents: Incidents, fires: str) -> go.Figure:
    """Chart the fires of each month of the year, summed over all years and stacked by cause."""
    table = pd.crosstab(incidents.frame["time"].dt.month.to_numpy(), grouped(incidents, "Cause"))
    table = table.reindex(range(1, 13), fill_value=0)
    months = [f"{date(2001, month, 1):%b}" for month in table.index]
    bars = [go.Bar(x=months, y=table[c], name=c, marker={"color": COLOURS[c]}) for c in table]
    title = f"{fires[:1].upper()}{fires[1:]}, all years"
    return chart(*bars, height=380, y=title, barmode="stack", showlegend=True)


def cause_finding(incidents: Incidents, fires: str) -> str:
    causes = incidents.frame["cause"]
    if (causes == UNKNOWN_CAUSE).all():
        return "This record does not give its fires' causes."
    shares = causes.value_counts(normalize=True)
    parts = [f"{percent(shares[c])} {STARTED_BY[c]}" for c in CAUSES if c in shares]
    if len(parts) == 1:
        return f"All {len(causes):,} {fires} are {STARTED_BY[causes.iloc[0]]}."
    return f"The {len(causes):,} {fires} are {listing(parts)}."


def site_map(weather: Weather) -> MapView:
    kind = PointKind("Site", BLUE, 5 if len(weather.lon) < 50 else 2)
    points = Points(weather.lon, weather.lat, np.zeros(len(weather.lon), int), [kind])
    return MapView(scales.categories("Weather", ()), points=points)


def weather_series(weather: Weather, height: int, units: Units) -> go.Figure:
    """Chart the daily mean over the sites, in a panel for each of the first few variables."""
    days = np.datetime64(weather.period.start) + np.arange(len(weather.period), dtype="m8[D]")
    names = list(weather.values)[:MOST_PANELS]
    figure = chart(height=height, showlegend=False, hovermode="x")
    figure.set_subplots(len(names), 1, shared_xaxes=True, vertical_spacing=0.1)
    for row, name in enumerate(names, 1):
        about = variable(name)
        title = units.label(about.label, about.unit)
        means = units.shown(pd.DataFrame(weather.values[name]).mean(axis=1), about.unit).round(2)
        trace = line(days, means, title, WEATHER_COLOURS.get(name, GOLD))
        figure.add_trace(trace.update(line_width=1.2), row, 1)
        above = {"x": 0, "y": 1, "xref": "x domain", "yref": "y domain", "yanchor": "bottom"}
        figure.add_annotation(text=as_text(title), showarrow=False, row=row, col=1, **above)
    return figure.update_yaxes(nticks=4, rangemode="tozero")


def grid_map(study: Study) -> MapView:
    share = study.grid.land_share
    scale = scales.banded(
        "Share of the cell on the region's land",
        [0.25, 0.5, 0.75, 0.99],
        (["#f3e9c6", "#7fae6b"], ["#4a4526", "#5c9a55"]),
        scales.as_percent,
    )
    return MapView(scale, share, [f"{part:.0%} land" for part in share], show_sea=True)


def mark_labels(study: Study) -> dict[str, str]:
    marks = study.marks
    labels = {name: about.label for name, about in marks.numeric.items()}
    return labels | {name: mark.label for name, mark in marks.static.items()} | {"season": "Season"}


def mark_map(study: Study, name: str, day: date, units: Units) -> tuple[MapView, np.ndarray]:
    """Map one mark on one day, and also return each cell's value.

    A numeric mark's scale spans the last year of training, whatever the day shown.
    """
    marks, period = study.marks, Period.of(day)
    if name in marks.numeric:
        about, values = marks.numeric[name], marks.value(name, period)[0]
        last_year = Period.of(study.train.end).with_lead(WHOLE_YEAR_DAYS - 1)
        recent = Period(max(study.learning.start, last_year.start), study.train.end)
        ends = np.quantile(marks.value(name, recent)[::3], [0.01, 0.995])
        change, unit = name == "heat_anomaly", units.name(about.unit)
        (low, high), shown = (units.shown(v, about.unit, change=change) for v in (ends, values))
        title = f"{about.label} ({unit}) on {period}" if unit else f"{about.label} on {period}"
        scale = scales.between(title, low, high, scales.HEAT if about.sign > 0 else scales.COOL)
        return MapView(scale, shown, [f"{v:.3g} {unit}" for v in shown.tolist()]), values
    static = marks.static.get(name)
    levels = list(static.levels if static else SEASONS)
    codes = static.dominant if static else marks.season(period)[0]
    names = np.array(levels)[codes]
    scale = scales.categories(
        static.label if static else f"Season on {period}", levels, _colours(levels)
    )
    return MapView(scale, codes, names.tolist()), names
