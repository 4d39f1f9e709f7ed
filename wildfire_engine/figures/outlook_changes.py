"""What has changed since the last kept outlook, in sentences."""

import numpy as np

from wildfire_engine import results
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count, percent
from wildfire_engine.catalog.settings import ModelSettings
from wildfire_engine.figures.outlook import on_day
from wildfire_engine.figures.risk import times
from wildfire_engine.outlooks.issued import Issued, kept_before
from wildfire_engine.outlooks.outlook import Outlook
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.territory import Territory

# A rise by less than this factor, or a fall by less than its inverse, is not news.
WORTH_TELLING = 1.2
NOTHING_TO_COMPARE = "No earlier outlook of these days was kept, so there is nothing to compare."


def changes(outlook: Outlook, settings: ModelSettings, territory: Territory) -> tuple[str, ...]:
    """Say what has changed since the last kept outlook of these days.

    If only the outlook of all sizes was kept, as the command keeps it, that one is compared.
    """
    if outlook.fetched.is_replay:
        return ("A replay is not compared with the kept outlooks.",)
    for compared in (outlook, outlook.of_size(None)):
        if earlier := kept_before(compared, settings):
            return _since(earlier, compared, settings.build(), territory)
    return (NOTHING_TO_COMPARE,)


def _moved(before: np.ndarray, now: np.ndarray) -> np.ndarray:
    return np.abs(np.log(now / before)) >= np.log(WORTH_TELLING)


def _since(
    earlier: Issued, outlook: Outlook, model: RiskModel, territory: Territory
) -> tuple[str, ...]:
    study, first = outlook.study, outlook.period.start
    inside = np.flatnonzero(territory.cells(study))
    centres = (study.grid.lon + 1j * study.grid.lat)[inside]
    _, ours, theirs = np.intersect1d(centres, earlier.centres, return_indices=True)
    if not len(cells := inside[ours]):
        return (NOTHING_TO_COMPARE,)
    shared = Period(first, min(outlook.period.end, earlier.period.end))
    now = results.forecast(study, model).rate[: len(shared), cells].astype(float)
    before = earlier.rate[earlier.period.rows(shared)][:, theirs].astype(float)
    normal = outlook.normal[: len(shared), cells].sum(axis=1)
    daily_before, daily_now = before.sum(axis=1), now.sum(axis=1)

    at = earlier.weather_at.astimezone(outlook.fetched.at.tzinfo)
    was, has_become = (times(rate.sum() / normal.sum()) for rate in (before, now))
    trend = f"have {'risen' if now.sum() > before.sum() else 'fallen'} from {was} to {has_become}"
    sentences = [
        f"Since the outlook of {at.day} {at:%b} at {at:%H:%M}, the {study.counted.many} expected "
        f"on the {count(len(shared), 'day')} that both cover "
        f"{f'stay at {was}' if was == has_become else trend} normal."
    ]
    if (moved := _moved(daily_before, daily_now)).any() and len(shared) > 1:
        lead = int((np.abs(daily_now - daily_before) * moved).argmax())
        sentences.append(
            f"The largest change is {on_day(outlook, days_after(first, lead))}, from "
            f"{times(daily_before[lead] / normal[lead])} to "
            f"{times(daily_now[lead] / normal[lead])} normal."
        )
    # A rise counts only at a place and day that is now among the likelier ones.
    rise = (now - before) * (_moved(before, now) & (now >= now.max() / 2))
    if rise.max() > 0:
        lead, index = divmod(int(rise.argmax()), len(cells))
        sentences.append(
            f"The chance rose most {territory.places(study).iloc[cells[index]]}, "
            f"{on_day(outlook, days_after(first, lead))}: from "
            f"{percent(chance_of(before[lead, index]))} to {percent(chance_of(now[lead, index]))}."
        )
    elif not moved.any():
        sentences.append("No day has changed much.")
    return tuple(sentences)
