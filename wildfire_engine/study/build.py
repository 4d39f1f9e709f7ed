"""Builds a study from a data set. Nothing from the test period shapes the grid or the marks."""

from dataclasses import replace

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_CELL_DAYS
from wildfire_engine.base.period import YEAR_DAYS, Period, days_after
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.coverage import record_cautions
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.record import reporting_start
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE, build_grid, check_cell_size
from wildfire_engine.geo.regions import Region, extent_region, region_for
from wildfire_engine.marks.build import build_marks, static_marks
from wildfire_engine.marks.lines import line_km
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.periods import Dates, choose_periods, record_span
from wildfire_engine.study.study import Study

LONGEST_WEATHER_LAG = 30
# The marks begin with the weather, if about a year of training lies on each side of that day.
FEWEST_DAYS_APART, FEWEST_HELD_FIRES = 360, 30
# Without weather, a long record of a large region gets marks for only its last eight years.
MOST_CELL_DAYS_WITHOUT_WEATHER, DAYS_HELD_WITHOUT_WEATHER = 40_000_000, int(8 * YEAR_DAYS)


def region_of(dataset: Dataset, train: Period, cell_size: float, *, own_extent: bool) -> Region:
    """Choose the region that a study covers when the user names none."""
    if dataset.region and not own_extent:
        return dataset.region
    check_cell_size(cell_size)
    known = dataset.incidents.within(train)
    seen = known if len(known) else dataset.incidents
    return (extent_region if own_extent else region_for)(seen.lon, seen.lat, cell_size)


def build_study(
    dataset: Dataset,
    region: Region | None = None,
    dates: Dates | None = None,
    *,
    own_extent: bool = False,
    cell_size: float = DEFAULT_CELL_SIZE,
    weather_lag: int = 0,
    seed: int = 0,
    cause: str | None = None,
) -> Study:
    check_cell_size(cell_size)
    if not 0 <= weather_lag <= LONGEST_WEATHER_LAG:
        raise WildfireError(f"The weather lag must be 0 to {LONGEST_WEATHER_LAG} days.")
    if not 0 <= seed < 2**31:
        raise WildfireError(f"The seed must be 0 to {2**31 - 1}.")
    train, test = choose_periods(dataset, dates or Dates())
    known = dataset.incidents.within(train)
    region = region or region_of(dataset, train, cell_size, own_extent=own_extent)

    whole = Period(train.start, test.end)
    dated = dataset.incidents.within(whole)
    incidents = dated.where(region.holds(dated.lon, dated.lat))
    training = incidents.within(train)
    grid = build_grid(region, cell_size, training.lon, training.lat)
    held = _held_days(dataset, train, training, len(grid))
    days = len(Period(held.start, test.end))
    if len(grid) * days > MAX_CELL_DAYS:
        raise WildfireError(
            f"{len(grid):,} cells over {days:,} days is more than the limit of "
            f"{MAX_CELL_DAYS:,} cell-days. Choose a larger cell size, a smaller region or a later "
            "start of training."
        )
    static = static_marks(dataset.layers, grid, training)
    marks, notes = build_marks(dataset.weather, static, grid, held, test, weather_lag)
    if held != train:
        notes.append(
            f"The fires before {Period.of(held.start)} teach only where and in which season fires "
            f"start{', since they have no weather' if marks.weather else ''}."
        )
    if not marks.weather:
        notes.append("There is no weather, so forecasts rest on season, place and recent fires.")
    if not dataset.layers:
        notes.append("There are no static layers, such as fire-threat tier or land cover.")
    if outside := len(dated) - len(incidents):
        notes.append(f"Not modelled: {count(outside, 'incident')} outside {region.label}.")
    if undated := len(dataset.incidents) - len(dated):
        notes.append(f"Not modelled: {count(undated, 'incident')} outside {whole}.")
    span = record_span(dataset)
    if span.end < test.end:
        notes.append(
            f"Days after {Period.of(span.end)}, where the record ends, are an outlook and are not "
            "scored."
        )
    first_report = known.days[0].item() if len(known) else train.start
    recorded = Period(
        min(dataset.span.start if dataset.span else first_report, train.end), train.end
    )
    study = Study(
        label=dataset.label,
        region=region.label,
        grid=grid,
        marks=replace(marks, line_km=line_km(dataset, grid, training)),
        incidents=incidents,
        cell=grid.locate(incidents.lon, incidents.lat, nearest=True),
        train=train,
        test=test,
        reported_from=reporting_start(dataset.incidents.within(recorded), recorded),
        reported_until=span.end,
        weather_lag=weather_lag,
        seed=seed,
        simulated=dataset.simulated,
        credits=dataset.credits,
        notes=(*record_cautions(dataset, region), *dataset.notes, *notes),
        end_stated=dataset.span is not None,
        circuits=dataset.circuits,
        counted=Counted(cause=cause, recorded_from_acres=dataset.recorded_from_acres),
        first_held=held.start if held != train else None,
    )
    return _of_cause(study, cause) if cause else study


def _held_days(dataset: Dataset, train: Period, training: Incidents, cells: int) -> Period:
    """Choose the training days that get marks.

    Years before the weather begins are left out: their normals would dilute the weather's effects.
    """
    if dataset.weather:
        first = dataset.weather.period.start
        if train.index(first) < FEWEST_DAYS_APART or (train.end - first).days < FEWEST_DAYS_APART:
            return train
    elif cells * len(train) > MOST_CELL_DAYS_WITHOUT_WEATHER:
        first = max(train.start, days_after(train.end, 1 - DAYS_HELD_WITHOUT_WEATHER))
    else:
        return train
    held = Period(first, train.end)
    return held if len(training.within(held)) >= FEWEST_HELD_FIRES else train


def _of_cause(study: Study, cause: str) -> Study:
    causes = study.incidents.frame["cause"]
    if not (causes == cause).any():
        known = listing(f"{n:,} {name}" for name, n in causes.value_counts().items())
        raise WildfireError(
            f"No fire in {study.region} has the cause {cause!r}. The record has {known or 'none'}."
        )
    return study.among((causes == cause).to_numpy())
