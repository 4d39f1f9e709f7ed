"""Where a map, its legend and its words go on a sheet."""

from collections.abc import Mapping
from dataclasses import replace

from wildfire_engine.figures.maps import SEA, BaseMap, MapView
from wildfire_engine.figures.pictures import legends
from wildfire_engine.figures.pictures.legends import Key
from wildfire_engine.figures.pictures.map_panel import Panel
from wildfire_engine.figures.pictures.sheet import INK, Box, Sheet, colour

MAP_CREDIT = "Map: US Census Bureau, Natural Earth, GeoNames (CC BY 4.0)."
# A sheet this much wider than tall has its legend beside the map.
WIDE = 1.3
MOST_KEYS_BESIDE = 14


def _faded(base: BaseMap, view: MapView) -> BaseMap:
    return replace(base, lit=None) if len(view.focus) else base


def _keys(base: BaseMap, view: MapView) -> list[Key]:
    scale = view.scale
    named = scale.light[len(scale.ticks) + 1 if scale.ticks else 0 :]
    fills = [*zip(scale.names, named, strict=False)]
    if view.show_sea and base.grid and len(base.grid.sea):
        fills.append(("Masked: sea", f"{SEA}80"))
    keys = [Key(name, {"facecolor": colour(css), "linewidth": 0}) for name, css in fills]
    dot = {"marker": "o", "linestyle": "none", "markeredgecolor": INK, "markeredgewidth": 0.6}
    for kind in view.points.kinds if view.points else ():
        keys.append(Key(kind.label, line=dot | {"color": colour(kind.colour)}))
    if len(view.chosen) and view.numbered:
        keys.append(Key(view.chosen_label, line=dot | {"color": INK, "markersize": 8}))
    elif len(view.chosen):
        keys.append(Key(view.chosen_label, {"fill": False, "edgecolor": INK, "linewidth": 1.6}))
    if base.territory is not None:
        keys.append(Key("Edge of the territory", line={"color": INK, "linewidth": 1.3}))
    if _faded(base, view).lit is not None:
        keys.append(Key("Faded: cells outside it", {"facecolor": "#dedbd8", "linewidth": 0}))
    return keys


def _legend_beside(sheet: Sheet, box: Box, base: BaseMap, view: MapView) -> None:
    scale, keys = view.scale, _keys(base, view)
    if scale.title != sheet.caption.title:
        box = sheet.paragraph(box, scale.title, weight="bold")
        box = replace(box, top=box.top + 0.4 * sheet.em)
    if scale.ticks:
        room = box.bottom - legends.draw_keys(sheet, box, keys, measure=True) - 0.7 * sheet.em
        bands = scale.light[: len(scale.ticks) + 1]
        height = legends.upright_ramp(sheet, replace(box, bottom=room), bands, scale.ticks)
        box = replace(box, top=box.top + height + 0.7 * sheet.em)
    legends.draw_keys(sheet, box, keys)


def _legend_below(
    sheet: Sheet, box: Box, base: BaseMap, view: MapView, *, measure: bool = False
) -> float:
    scale, top = view.scale, box.top + 0.4 * sheet.em
    if not measure:
        sheet.paragraph(replace(box, top=top), scale.title, weight="bold")
    top += len(sheet.wrapped(scale.title, box.width, weight="bold")) * sheet.line_height()
    if scale.ticks:
        ramp = replace(
            box, top=top + 0.15 * sheet.em, right=min(box.right, box.left + 36 * sheet.em)
        )
        bands = scale.light[: len(scale.ticks) + 1]
        top = ramp.top + legends.level_ramp(sheet, ramp, bands, scale.ticks, measure=measure)
    top += legends.draw_keys(sheet, replace(box, top=top), _keys(base, view), measure=measure)
    return top - box.top


def _one_beside(sheet: Sheet, base: BaseMap, view: MapView) -> None:
    """Draw one map with its legend beside it.

    The map takes the sheet's whole height, since most regions are no wider than tall.
    """
    whole, em = sheet.box, sheet.em
    if sheet.caption.title:
        panel = replace(whole, left=0.36 * whole.width)
        column = Box(2.6 * em, 2.3 * em, panel.left - 1.8 * em, whole.bottom - 1.5 * em)
        column = sheet.footer(sheet.heading(column, narrow=True), MAP_CREDIT)
    else:
        panel = replace(whole, right=whole.right - min(13 * em, 0.3 * whole.width))
        column = Box(panel.right + em, 0.1 * em, whole.right - 0.1 * em, whole.bottom)
    _legend_beside(sheet, column, base, view)
    Panel(sheet, panel, _faded(base, view), view).draw()


def draw_maps(sheet: Sheet, base: BaseMap, panels: Mapping[str, MapView]) -> None:
    views = [view.still() for view in panels.values()]
    for view in views:  # find missing letters now: the credits mention them, and are drawn first
        sheet.fonts.legible("".join([view.scale.title, *(key.label for key in _keys(base, view))]))
    wide = sheet.box.width > WIDE * sheet.box.height
    if len(views) == 1 and wide and len(_keys(base, views[0])) <= MOST_KEYS_BESIDE:
        _one_beside(sheet, base, views[0])
        return
    room, gap = sheet.under_heading(MAP_CREDIT), 0.9 * sheet.em
    step = (room.width + gap) / len(views)
    lefts = [room.left + index * step for index in range(len(views))]
    columns = [replace(room, left=left, right=left + step - gap) for left in lefts]
    foot = room.bottom - max(
        _legend_below(sheet, column, base, view, measure=True)
        for column, view in zip(columns, views, strict=True)
    )
    top = max(
        sheet.paragraph(column, label, 1.15, "bold").top
        for column, label in zip(columns, panels, strict=True)
    )
    for column, view in zip(columns, views, strict=True):
        Panel(sheet, replace(column, top=top, bottom=foot), _faded(base, view), view).draw()
        _legend_below(sheet, replace(column, top=foot), base, view)
