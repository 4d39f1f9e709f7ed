"""Maps, charts and tables on a page, each with its download."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypedDict, Unpack

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from wildfire_engine.base.files import slug
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.period import Period
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.map_frame import map_frame
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import exports
from wildfire_engine.figures.explanation import waterfall
from wildfire_engine.figures.factor_chart import factor_chart
from wildfire_engine.figures.maps import BaseMap, MapView, study_map
from wildfire_engine.figures.pictures import Caption, chart_picture, map_picture
from wildfire_engine.figures.style import label_simulated
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.calibrated.explain import Explanation
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

MAP_FILES = {"GeoJSON": ".geojson", "GeoPackage": ".gpkg", "CSV": ".csv"}
PICTURE_FILES = {"PNG": ".png", "SVG": ".svg"}
MOST_TABLE_ROWS, ROW_PIXELS = 2000, 27


@dataclass(frozen=True)
class Fill:
    """A height in pixels: a `share` of the window less `taken`, and never under `least`."""

    taken: int
    share: float = 1.0
    least: int = 320


Height = int | Fill


class About(TypedDict, total=False):
    """The parts of a saved map's or chart's caption that differ from the page's view.

    By default it is of the view's study, model and territory, over the test period.
    """

    title: str
    period: Period | str
    place: str
    study: Study
    model: str  # "" where no model made it
    whole: bool  # it ignores the territory
    of_fires: bool  # False for weather and the like


def _caption(view: View, title: str, about: About) -> Caption:
    study = about.get("study", view.study)
    place = about.get("place") or (
        study.region if about.get("whole") else view.territory.label(study)
    )
    caption = Caption.of(
        study,
        view.units.places(about.get("title") or title),
        model=about.get("model", view.model.label),
        period=about.get("period"),
        place=view.units.places(place),
    )
    return caption if about.get("of_fires", True) else replace(caption, counted="")


def controls(name: str, **layout: Any) -> Any:
    """Return a row for widgets, which the presentation view hides."""
    row: dict[str, Any] = {"horizontal": True, "vertical_alignment": "bottom"}
    return st.container(key=f"controls-{name}", **row | layout)


def tabs(name: str, labels: Sequence[str]) -> str:
    """Draw a bar of tabs and return the open one's label, so the caller draws only that tab."""
    chosen = address.value_of(name, str, labels[0], labels.__contains__)
    key = f"tabs-{name}-{chosen}"
    st.container(key=f"tab-bar-{name}").tabs(
        labels,
        default=chosen,
        key=key,
        on_change=lambda: address.put(**{name: st.session_state[key]}),
    )
    return chosen


def _enlarged(height: int) -> int:
    """Enlarge a height in the presentation view, whose larger type needs the room."""
    return round(1.15 * height) if address.current().get("presenting") == "True" else height


def holder(key: str, height: Height) -> Any:
    """Return a container of a set height, since a map has none until its script has run."""
    name = f"holder-{slug(key)}"
    if isinstance(height, Fill):
        pixels = f"max({height.least}px, {height.share} * (100vh - {height.taken / 15}rem))"
    else:
        pixels = f"{_enlarged(height)}px"
    st.html(f"<style>div:has(> .st-key-{name}) {{ --height: {pixels}; }}</style>")
    return st.container(height=_pixels(height), border=False, key=name)


def _pixels(height: Height) -> int:
    return height.least if isinstance(height, Fill) else _enlarged(height)


def choose_cell(cell: int) -> None:
    address.put(cell=cell)


def _live_map(
    base: BaseMap, drawn: MapView, key: str, height: Height, on_click: Callable[[int], None] | None
) -> None:
    def clicked(cell: int) -> None:
        address.current()  # a map may report with the address of a moment ago
        if on_click:
            on_click(cell)

    tiles = address.current().get("tiles") == "True"
    with holder(key, height):
        map_frame(base, drawn.as_json(clickable=bool(on_click), tiles=tiles), key, clicked)


def any_map(
    base: BaseMap,
    drawn: MapView,
    key: str,
    height: Height,
    on_click: Callable[[int], None] | None,
    caption: Caption | None = None,
    files: Callable[[], None] | None = None,
) -> None:
    """Draw a map with buttons that save its picture. `files` draws any other download buttons."""
    caption = caption or Caption(drawn.scale.title, simulated=base.simulated)
    name = key.removeprefix("map-")
    with st.container(gap=None):
        _live_map(base, drawn, key, height, on_click)
        with _download_row(key):
            draw = partial(map_picture, base, drawn, caption)
            _buttons(name, PICTURE_FILES, draw, base.simulated, key=key)
            if files:
                files()


def area_map(
    view: View,
    grid: Grid,
    drawn: MapView,
    name: str,
    height: Height,
    on_click: Callable[[int], None] | None = None,
    files: Callable[[], None] | None = None,
    **about: Unpack[About],
) -> None:
    """Draw a map of any grid over the study, such as the circuits', zoomed to the territory."""
    territory = None if about.get("whole") else view.territory
    base = study_map(view.study, view.units, territory, None if grid is view.study.grid else grid)
    caption = _caption(view, drawn.scale.title, about)
    any_map(base, drawn, f"map-{name}", height, on_click, caption, files)


def cell_map(
    view: View,
    drawn: MapView,
    name: str,
    height: Height = 460,
    table: Callable[[], pd.DataFrame] | None = None,
    on_click: Callable[[int], None] | None = choose_cell,
    **about: Unpack[About],
) -> None:
    """Draw a map of the study's cells, with its downloads.

    `table` gives the rows to download, by default each cell's value. Only the territory's cells are
    downloaded.
    """
    study = about.get("study", view.study)
    inside = np.ones(len(study.grid), bool) if about.get("whole") else view.inside
    counted = study.counted if about.get("of_fires", True) else None

    def values() -> pd.DataFrame:
        return exports.cell_table(
            study.grid, value=np.asarray(drawn.values), detail=np.array(drawn.details)
        )

    def rows() -> pd.DataFrame:
        frame = (table or values)()
        return frame[inside[frame["cell"]]] if "cell" in frame and not inside.all() else frame

    write = _table_writer(rows, study.simulated, study.grid, counted)
    files = partial(_buttons, name, MAP_FILES, write, study.simulated, icon=False)
    area_map(view, view.study.grid, drawn, name, height, on_click, files, **about)


def _download_row(name: str) -> Any:
    layout = {"gap": "xsmall", "horizontal_alignment": "right", "vertical_alignment": "center"}
    return controls(f"download-{name}", **layout)


def _table_writer(
    table: Callable[[], pd.DataFrame], simulated: bool, grid: Grid | None, counted: Counted | None
) -> Callable[[str], bytes]:
    return lambda suffix: exports.table_bytes(
        exports.labelled(table(), simulated, counted), suffix, grid
    )


def _buttons(
    name: str,
    kinds: dict[str, str],
    write: Callable[[str], bytes],
    simulated: bool,
    *,
    key: str = "",
    icon: bool = True,
) -> None:
    """Draw a download button for each kind of file. `write` is called only when one is pressed."""
    for index, (label, suffix) in enumerate(kinds.items()):
        st.download_button(
            f":small[{label}]",
            partial(write, suffix),
            f"{'simulated-' if simulated else ''}{slug(name)}{suffix}",
            key=f"download-{key or name}{suffix}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:" if icon and not index else None,
        )


def downloads(
    name: str,
    table: Callable[[], pd.DataFrame],
    simulated: bool,
    kinds: dict[str, str] | None = None,
    grid: Grid | None = None,
    counted: Counted | None = None,
) -> None:
    """Draw the buttons that download a table. With `counted`, the files say which fires count."""
    with _download_row(name):
        write = _table_writer(table, simulated, grid, counted)
        _buttons(name, kinds or {"CSV": ".csv"}, write, simulated)


@contextmanager
def _saveable(name: str, caption: Caption, draw: Callable[[str], bytes]) -> Iterator[None]:
    """Add buttons that save the chart which is drawn inside the block."""
    st.html(ASSETS / "saving.css")
    with st.container(key=f"saveable-{name}", gap=None):
        yield
        with st.container(key=f"controls-picture-{name}", gap=None, horizontal_alignment="right"):
            _buttons(name, PICTURE_FILES, draw, caption.simulated, key=f"chart-{name}", icon=False)


def any_chart(
    figure: go.Figure, name: str, caption: Caption, fill: Fill | None = None, **more: Any
) -> None:
    """Draw a chart with buttons that save it. `more` is passed to `st.plotly_chart`."""
    key, config = f"chart-{name}", {"displaylogo": False, "modeBarButtons": [["resetScale2d"]]}
    figure = label_simulated(figure) if caption.simulated else figure
    figure.layout.height = None if fill else _enlarged(figure.layout.height)
    with _saveable(name, caption, partial(chart_picture, figure, caption)):
        if fill:
            holder(key, fill).plotly_chart(figure, height="stretch", key=key, config=config, **more)
        else:
            st.plotly_chart(figure, key=key, config=config, **more)


def factors(
    view: View, explanation: Explanation, noun: str = "place", **about: Unpack[About]
) -> None:
    """Draw the bars that explain a chance, which are always the default model's."""
    about.setdefault("model", Calibrated.label)
    caption = _caption(view, f"What sets this {noun}'s chance", about)
    draw = partial(_factor_picture, explanation, noun, caption)
    with _saveable(f"why this {noun}", caption, draw):
        st.html(waterfall(explanation, noun))


def _factor_picture(explanation: Explanation, noun: str, caption: Caption, suffix: str) -> bytes:
    return chart_picture(factor_chart(explanation, noun), caption, suffix)


def chart(
    view: View,
    figure: go.Figure,
    name: str,
    fill: Fill | None = None,
    *,
    on_select: Callable[[], None] | None = None,
    selection_mode: str = "points",
    **about: Unpack[About],
) -> None:
    """Draw a chart of the view. Without a `title`, the saved picture is titled with `name`."""
    clicks: dict[str, Any] = {"on_select": on_select or "ignore", "selection_mode": selection_mode}
    any_chart(figure, name, _caption(view, words.capitalised(name), about), fill, **clicks)


def timeline(
    view: View,
    figure: go.Figure,
    on_select: Callable[[], None],
    fill: Fill | None = None,
    **about: Unpack[About],
) -> None:
    """Draw the timeline. The chosen day is marked with CSS, so moving it redraws nothing."""
    test = view.study.test
    figure.update_layout(margin={"l": 36, "r": 24, "t": 28, "b": 28, "autoexpand": False})
    st.html(f"<style>:root {{ --day: {(test.index(view.day) + 0.5) / len(test)}; }}</style>")
    about.setdefault("title", f"Expected and reported {view.study.counted.many}, day by day")
    chart(view, figure, "timeline", fill, on_select=on_select, **about)


def table(
    view: View,
    frame: pd.DataFrame,
    name: str,
    full: pd.DataFrame | None = None,
    *,
    study: Study | None = None,
    of_fires: bool = True,
    download: bool = True,
    **more: Any,
) -> None:
    """Draw a table, with a button that downloads it, or `full` if that is given.

    With `of_fires`, the download says which fires it counts: those of `study`, or else of the view.
    """
    if isinstance(more.get("height"), int):
        more["height"] = _enlarged(more["height"])
    whole = frame if full is None else full
    shown = frame.head(MOST_TABLE_ROWS)
    if "place" in shown:
        shown = shown.assign(place=shown["place"].map(view.units.places).map(words.capitalised))
    with st.container(gap=None):
        st.dataframe(
            shown,
            hide_index=True,
            key=f"table-{name}",
            row_height=_enlarged(ROW_PIXELS),
            **more,
        )
        if len(frame) > MOST_TABLE_ROWS:
            st.caption(
                f"The first {MOST_TABLE_ROWS:,} of {len(frame):,} rows. The download has all."
            )
        if download:
            counted = (study or view.study).counted if of_fires else None
            downloads(name, lambda: whole, view.setup.dataset.simulated, counted=counted)
