"""The morning sheet as the page shows it: a card for each day, place and circuit, and a table."""

import html
from collections.abc import Sequence
from datetime import date

from wildfire_engine.base.text import amount, percent
from wildfire_engine.figures.outlook import against_normal
from wildfire_engine.figures.outlook_sheet import Day, Sheet, on
from wildfire_engine.figures.outlook_watch import NO_BREAK, Watch


def _card(kinds: dict[str, bool], *rows: str) -> str:
    classes = " ".join(kind for kind, applies in kinds.items() if applies)
    return f'<div class="card {classes}">{"".join(rows)}</div>'


def _row(*cells: tuple[str, str]) -> str:
    spans = (f'<span class="{style}">{html.escape(text)}</span>' for style, text in cells if text)
    return f'<div class="row">{"".join(spans)}</div>'


def _figure(expected: float) -> str:
    return f"{expected:.1f}" if 0.95 <= expected < 10 else amount(expected)


def _bar_ends(sheet: Sheet, day: Day) -> tuple[float, float]:
    return day.weather_range if sheet.in_chances else (day.low, day.high)


def day_cards(sheet: Sheet, chosen: date) -> dict[date, str]:
    """Write each day's card as HTML. All their bars share one scale."""
    top = 1.04 * max(max(_bar_ends(sheet, day)[1], day.expected, day.normal) for day in sheet.days)
    every_size = "of every size" if sheet.counted.cause else "ignitions"
    cards = {}
    for day in sheet.days:
        low, high, normal, expected = (
            100 * value / top for value in (*_bar_ends(sheet, day), day.normal, day.expected)
        )
        bar = (
            f'<div class="range"><i class="likely" style="left:{low:.1f}%;width:{high - low:.1f}%">'
            f'</i><i class="normal" style="left:{normal:.1f}%"></i>'
            f'<i class="expected" style="left:{expected:.1f}%"></i></div>'
        )
        figure = percent(day.chance) if sheet.in_chances else _figure(day.expected)
        likely = "chance" if sheet.in_chances else f"{day.low:,} to {day.high:,}"
        every = "" if day.ignitions is None else f"{_figure(day.ignitions)} {every_size}"
        cards[day.date] = _card(
            {"day": True, "chosen": day.date == chosen, "far": day.less_sure},
            _row(
                ("", "Today" if day.name == "Today" else day.label),
                ("quiet doubt", "less sure" if day.less_sure else ""),
            ),
            _row(("figure", figure.replace("under ", "<")), ("quiet", likely)),
            bar,
            _row(("above" if day.stands_out else "quiet", against_normal(day.times_normal))),
            _row(("quiet", every)) if every else "",
        )
    return cards


def key_to_days(sheet: Sheet) -> str:
    """Say what the figure and the marks on a day's card stand for."""
    if not sheet.in_chances:
        many = sheet.counted.many
        return (
            f"{many[0].upper()}{many[1:]} expected (dot), likely nine times in ten (bar) and "
            "normal (line)."
        )
    widens = any(day.less_sure or day.weather_range[1] > 1.01 * day.expected for day in sheet.days)
    bar = ", how far an error in the weather forecast may move it (bar)" if widens else ""
    return f"The chance of at least one {sheet.counted.one} (dot){bar} and normal (line)."


def _why(watch: Watch) -> str:
    return f"{watch.reason}: {against_normal(watch.times_normal).replace(' ', NO_BREAK)}"


def watch_card(watch: Watch, chosen: bool) -> str:
    return _card(
        {"watch": True, "chosen": chosen},
        _row(("name", watch.name), ("chance", percent(watch.chance))),
        _row(("", _why(watch)), ("quiet", "chance")),
        _row(("weather", watch.weather)),
    )


def day_by_day(sheet: Sheet) -> str:
    """Write an HTML table of each day's places and circuits, explaining the first of each."""

    def cell(watches: Sequence[Watch]) -> str:
        if not watches:
            return "<td></td>"
        first, *rest = (f"{watch.name} ({percent(watch.chance)})" for watch in watches)
        lines = (
            ("name", first),
            ("", f"{_why(watches[0])}. {watches[0].weather}."),
            ("weather", f"Then: {'; '.join(rest)}" if rest else ""),
        )
        return f"<td>{''.join(_row(line) for line in lines)}</td>"

    columns = {"Places": sheet.places} | ({"Circuits": sheet.circuits} if sheet.circuits else {})
    rows = "".join(
        f'<tr><th scope="row">{_row(("", day.label))}'
        f"{_row(('above' if day.stands_out else 'quiet', against_normal(day.times_normal)))}"
        f"{_row(('quiet doubt', 'less sure' if day.less_sure else ''))}</th>"
        f"{''.join(cell(on(watches, day.date)) for watches in columns.values())}</tr>"
        for day in sheet.days
    )
    head = "".join(f'<th scope="col">{name}</th>' for name in ("Day", *columns))
    return f'<table class="by-day"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
