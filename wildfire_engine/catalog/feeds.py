"""Building and updating a data set of a US state's wildfires from the national feed."""

from dataclasses import replace
from datetime import date

import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import fold
from wildfire_engine.catalog.datasets import BUILT_IN, is_saved, load_dataset, save_dataset
from wildfire_engine.catalog.online import with_latest_weather
from wildfire_engine.catalog.public_data import with_public_data
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.feed import VALUES, WFIGS_CREDIT, Changes, Feed
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live import wfigs
from wildfire_engine.data.live.feed_record import clean_fires, covered_days
from wildfire_engine.data.live.service import ServiceError
from wildfire_engine.data.live.sites import Land
from wildfire_engine.data.record import reporting_warnings
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE, check_cell_size
from wildfire_engine.geo.outlines import outlines
from wildfire_engine.geo.regions import Region

FEED = "wfigs"
# If an update withdraws more fires than both this count and this share, the feed is at fault.
MOST_WITHDRAWN, MOST_WITHDRAWN_SHARE = 20, 0.2


def _state(text: str) -> pd.Series:
    wanted = fold(text).removeprefix("state:").removeprefix("us-").strip()
    states = outlines("states")
    found = states[(states["name"].map(fold) == wanted) | (states["code"].map(fold) == wanted)]
    if found.empty:
        raise WildfireError(f"The feed covers US states, such as Oregon, and {text!r} is not one.")
    return found.iloc[0]


def feed_setup(
    state: str,
    first_year: int | None = None,
    cell_size: float = DEFAULT_CELL_SIZE,
    *,
    keep_unsized: bool = False,
) -> Setup:
    """Fetch a state's fires from the feed, and return a setup for them.

    The record starts in `first_year`, or else when the state's reporting first looks complete.
    """
    check_cell_size(cell_size)
    if first_year is not None and not wfigs.FIRST_DAY.year <= first_year <= date.today().year:
        raise WildfireError(f"The feed runs from {wfigs.FIRST_DAY.year} to now, not {first_year}.")
    since = date(first_year, 1, 1) if first_year else None
    dataset, _ = _fetch(_state(state), since, keep_unsized)
    assert dataset.span
    if first_year is None and (year := dataset.span.start.year) > wfigs.FIRST_DAY.year:
        note = f"The record starts in {year}: the feed's earlier years look incomplete here."
        dataset = replace(dataset, notes=(note,))
    return Setup(StudySettings(cell_size=cell_size), with_public_data(dataset), (f"--feed={FEED}",))


def _fetch(state: pd.Series, since: date | None, keep_unsized: bool) -> tuple[Dataset, pd.Series]:
    """Fetch a state's record, and the ids of rows left out because their source gives no sizes."""
    region = Region(state["name"], state["geometry"])
    today = Land.of(region).clock.today()
    # The filter is on UTC, and a day begins earlier than that in the Pacific.
    rows = wfigs.wildfires(state["code"], days_after(since, -1) if since else wfigs.FIRST_DAY)
    none = ServiceError(f"{wfigs.NAME} lists no usable wildfire in {region.label}.")
    if rows.empty:
        raise none
    record = clean_fires(rows, since, today.year, keep_unsized=keep_unsized)
    fires, report = record.fires, record.report
    if fires.empty:
        raise none
    incidents = Incidents.of(fires)
    span = covered_days(incidents.days, record.start, today)
    if span.end < days_after(today, -1):
        report = report.noting(
            f"The feed has no fire after {Period.of(span.end)}, so it ends there."
        )
    dataset = Dataset(
        f"Wildfires in {region.label}",
        incidents,
        report.noting(*reporting_warnings(incidents.within(span), span)),
        region=region,
        span=span,
        credits=(WFIGS_CREDIT,),
        feed=Feed(state["code"], fires[["id", *VALUES]], keep_unsized),
        unsized_sources=record.unsized_sources,
    )
    return dataset, record.left_out


def update_dataset(name: str, keep_unsized: bool | None = None) -> tuple[Dataset, Changes]:
    """Fetch a saved feed's fires again, save them, and return the data set and what changed.

    Nothing is written until all has arrived, so a failure leaves the saved data as it was.
    The whole record is read again: a query for changes would miss a fire that was withdrawn.
    Sources that give no sizes are treated as they were, unless `keep_unsized` is given.
    """
    saved = None if name in BUILT_IN and not is_saved(name) else load_dataset(name)
    if not (saved and saved.feed and saved.span):
        raise WildfireError(
            f"{name!r} did not come from a feed, so it cannot be updated. To add later fires to "
            "it, import it under a new name with --dataset and --add-incidents."
        )
    keep = saved.feed.keeps_unsized if keep_unsized is None else keep_unsized
    fresh, left_out = _fetch(_state(saved.feed.state), saved.span.start, keep)
    assert fresh.feed
    # The feed has not withdrawn the rows that are now left out.
    earlier = saved.feed.records[~saved.feed.records["id"].isin(left_out)]
    changes = fresh.feed.changes_since(replace(saved.feed, records=earlier))
    if changes.withdrawn > max(MOST_WITHDRAWN, MOST_WITHDRAWN_SHARE * len(saved.incidents)):
        raise ServiceError(
            f"{wfigs.NAME} no longer lists {changes.withdrawn:,} of the {len(saved.incidents):,} "
            "saved fires, so nothing was changed. Try later, or import it again with --replace."
        )
    updated = with_latest_weather(
        replace(
            saved,
            incidents=fresh.incidents,
            report=fresh.report,
            span=fresh.span,
            feed=fresh.feed,
            unsized_sources=fresh.unsized_sources,
        )
    )
    save_dataset(name, updated, overwrite=True)
    return updated, changes
