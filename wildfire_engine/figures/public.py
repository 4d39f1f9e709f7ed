"""The dashboard's main figures, and its grid, for a notebook. `wildfire_engine` exports them."""

from datetime import date

import folium
import geopandas as gpd
import numpy as np
import plotly.graph_objects as go

from wildfire_engine import results
from wildfire_engine.api.checks import scoreboard_from
from wildfire_engine.api.models import Models, model_from, models_from, sharing_fits
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import days_after, parse_day
from wildfire_engine.base.text import listing
from wildfire_engine.base.units import UNITS, Units
from wildfire_engine.evaluation.policies import policy_of
from wildfire_engine.figures import exports, risk, skill, trajectory
from wildfire_engine.figures.folium_maps import folium_map, folium_view
from wildfire_engine.figures.maps import study_map
from wildfire_engine.figures.pictures.caption import Caption
from wildfire_engine.figures.style import as_text, label_simulated
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL, MODELS
from wildfire_engine.study import areas
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory, TerritoryLike

TITLE_PIXELS = 72


def grid(study: Study, *, where: TerritoryLike = None) -> gpd.GeoDataFrame:
    """List the study's cells with their squares, to map or join any table that has a `cell`.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    where : str, path or list of them, optional
        A territory, as for `forecast`. Only its cells are listed.

    Returns
    -------
    geopandas.GeoDataFrame
        A row for each cell, in WGS 84 degrees (EPSG:4326): `cell`, `lon` and `lat` (its centre),
        `place`, `land_share` (0 to 1), `county` and `geometry` (its square). Each static mark, such
        as `tier`, adds a column with the level that covers most of the cell.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> expected = wf.forecast(study).groupby("cell")["rate"].sum()
    >>> cells = wf.grid(study).join(expected, on="cell")
    >>> len(cells), cells.crs.to_epsg()
    (36, 4326)
    """
    table = exports.cell_table(study.grid, land_share=study.grid.land_share)
    for name, levels in areas.names_by_cell(study).items():
        table[f"{name}_mark" if name in (*table, "geometry") else name] = levels
    inside = Territory.of(where).cells(study)
    return exports.as_features(table[inside].reset_index(drop=True), study.grid)


def risk_map(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    day: date | str | None = None,
    against_normal: bool = False,
    where: TerritoryLike = None,
    units: str | None = None,
) -> folium.Map:
    """Map each cell's chance of a fire on one day, with the fires that were reported.

    It is the map of the dashboard's Overview. It carries its scripts, outlines and towns inside
    it, so it needs no network. For that reason it cannot take folium's popups or plugins.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, or a model object.
    day : date or str, optional
        A test day, such as "2019-10-27". By default it is the one on which the model expects most
        fires in the territory.
    against_normal : bool
        Whether to colour each cell by its rate over its normal for the month, in place of its
        chance. Normal is the calibrated model's average over the training years.
    where : str, path or list of them, optional
        A territory, as for `forecast`. The map zooms to it and fades the rest.
    units : {"metric", "us"}, optional
        The units of distances in place names. The default is "us" in the United States.

    Returns
    -------
    folium.Map
        A notebook shows it, and its `save` writes one HTML file.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> wf.risk_map(study, day="2019-10-27", where="county=Butte").save("risk.html")
    """
    territory, shown_in = Territory.of(where), _units(study, units)
    inside, chosen = territory.cells(study), None if day is None else parse_day(day)
    if chosen and chosen not in study.test:
        raise WildfireError(f"{chosen} is not in the test period, {study.test}.")
    forecast = results.forecast(study, model_from(model))
    chosen = chosen or days_after(study.test.start, int(forecast.rate[:, inside].sum(1).argmax()))
    view = risk.day_map(
        study, forecast, results.normal_rates(study), chosen, as_ratio=against_normal
    )
    drawn = folium_map(study_map(study, shown_in, territory))
    drawn.add_child(folium_view(view.script()))
    return drawn


def timeline_chart(
    study: Study, model: str | RiskModel = DEFAULT_MODEL, *, where: TerritoryLike = None
) -> go.Figure:
    """Chart the fires expected and the fires reported on each test day, as the Overview does.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, or a model object.
    where : str, path or list of them, optional
        The territory to add up, as for `forecast`. The default is the whole region.

    Returns
    -------
    plotly.graph_objects.Figure
        Two traces, in fires a day: those reported, and those expected.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> [trace.name for trace in wf.timeline_chart(study).data]
    ['Reported', 'Expected ignitions a day']
    """
    territory, chosen = Territory.of(where), model_from(model)
    inside = territory.cells(study)
    figure = risk.timeline(study, results.forecast(study, chosen), inside, height=280)
    title = f"Expected and reported {study.counted.many}, day by day"
    return _titled(
        figure, Caption.of(study, title, model=chosen.label, place=territory.label(study))
    )


def trajectory_chart(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    cell: int | None = None,
    rule: str | None = None,
    budget: float | None = None,
    cost_ratio: float | None = None,
    units: str | None = None,
) -> go.Figure:
    """Chart one cell's daily chance, alerts, fires and weather, as the Trajectory page does.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, or a model object.
    cell : int, optional
        The cell's number, as `grid` and `forecast` give it. By default it is the cell in which the
        model expects most fires.
    rule, budget, cost_ratio : optional
        What sets the alert threshold, as for `alerts`.
    units : {"metric", "us"}, optional
        The units of the weather. The default is "us" in the United States.

    Returns
    -------
    plotly.graph_objects.Figure
        The chance and its threshold on a logarithmic axis, over a row for each weather variable.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> figure = wf.trajectory_chart(study, cell=14, budget=1, units="metric")
    >>> [trace.name for trace in figure.data[:3]]
    ['Alert days', 'Daily chance, ignitions', 'Alert threshold']
    """
    chosen, policy = model_from(model), policy_of(rule, budget, cost_ratio)
    shown_in = _units(study, units)
    if cell is not None:
        [cell] = areas.checked_cells(study, [areas.cell_number(str(cell))])
    forecast, alerts = sharing_fits(
        lambda: (results.forecast(study, chosen), results.alerts(study, chosen, policy))
    )
    cell = int(np.argmax(forecast.rate.sum(axis=0))) if cell is None else cell
    table = trajectory.trajectory_table(study, forecast, alerts, cell)
    figure = trajectory.trajectory_chart(study, table, shown_in).update_layout(height=560)
    title, place = "The daily chance and its alert threshold", study.grid.places["place"][cell]
    return _titled(
        figure, Caption.of(study, title, model=chosen.label, place=shown_in.places(place))
    )


def ranking_chart(
    study: Study, models: Models = tuple(MODELS), *, where: TerritoryLike = None
) -> go.Figure:
    """Chart how well each model foresaw the test period's fires, as the Performance page does.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    models : str, RiskModel or a list of them
        The models to rank, of which the first is highlighted. The default is every built-in model.
        "never" is far off the scale, and is not drawn.
    where : str, path or list of them, optional
        The territory to score, as for `evaluate`.

    Returns
    -------
    plotly.graph_objects.Figure
        A bar for each model, best first, with its 95% interval. Its length is how much more chance
        the model gave the real fires than climatology did: 2 to the power `bits_per_fire`, less 1.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> len(wf.ranking_chart(study, ["calibrated", "climatology"]).data[0].x)
    2
    """
    named, territory = models_from(models), Territory.of(where)
    board = scoreboard_from(study, named, None, territory)
    if board.ranked == ["never"]:
        raise WildfireError("Never alarming is off the scale. Give another model to rank.")
    figure = skill.ranking_chart(board, next(iter(named)))
    title, place = "Which method foresaw fires best?", territory.label(study)
    return _titled(figure, Caption.of(study, title, period=board.period, place=place))


def _units(study: Study, name: str | None) -> Units:
    if name is None:
        return Units(us=study.grid.in_united_states)
    if name not in UNITS:
        raise WildfireError(f"The units must be {listing(UNITS, 'or')}, not {name!r}.")
    return UNITS[name]


def _titled(figure: go.Figure, caption: Caption) -> go.Figure:
    """Give a chart the words that its page would have put around it."""
    figure.update_layout(
        template="plotly_white",
        title={
            "text": as_text(caption.title),
            "subtitle": {"text": as_text(" · ".join(caption.facts))},
            "x": 0.01,
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 20},
        },
        height=figure.layout.height + TITLE_PIXELS,
        margin={"t": figure.layout.margin.t + TITLE_PIXELS},
    )
    return label_simulated(figure) if caption.simulated else figure
