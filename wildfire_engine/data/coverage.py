"""What a record from WFIGS lacks, judged by each state's published count of wildfires."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import shapely

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period, days_after
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.feed import WFIGS_CREDIT
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.record import bulk_period
from wildfire_engine.data.state_counts import PUBLISHER, published_count
from wildfire_engine.geo.outlines import names_at, outlines
from wildfire_engine.geo.regions import EDGE_TOLERANCE, Region

SMALL_SHARE = 0.5
# The two counts are made in different ways, so within this range they agree.
ABOUT_ALL = (0.85, 1.2)
ONE_STATE_SHARE = 0.9
FEWEST_DAYS = 60
# These states' fires come mostly in summer, so the other seasons say little about a whole year.
SUMMER_STATES = ("AK", "AZ", "CA", "CO", "ID", "MT", "NM", "NV", "OR", "UT", "WA", "WY")
SUMMER_MONTHS, SUMMER_DAYS = (6, 7, 8), 60
MOST_NAMED = 4


@dataclass(frozen=True)
class FeedShare:
    """A sentence on how complete a record is.

    `is_small` says whether forecasts from it will be far too low.
    """

    sentence: str
    is_small: bool = False


@dataclass(frozen=True)
class StateShare:
    """One state's fires in a record, beside its published count.

    The record has `fires` in `period`, and `published` were counted in the whole of `year`.
    """

    name: str
    code: str
    fires: int
    period: Period
    year: int
    published: int

    @classmethod
    def of(cls, name: str, code: str, fires: Incidents, span: Period) -> "StateShare":
        """Compare the published year itself if the record has it, or else its last whole years."""
        year, published = published_count(code)
        period = Period(date(year, 1, 1), date(year, 12, 31))
        if span.overlap(period) != period:
            days = len(span) // WHOLE_YEAR_DAYS * WHOLE_YEAR_DAYS or len(span)
            period = Period(days_after(span.end, 1 - days), span.end)
        return cls(name, code, len(fires.within(period)), period, year, published)

    @property
    def share(self) -> float:
        """Return the record's fires a year as a share of the published count.

        It is NaN where the record is too short, or too far from the fire season, to tell.
        """
        summer_days = self.period.dates.month.isin(SUMMER_MONTHS).sum()
        out_of_season = self.code in SUMMER_STATES and summer_days < SUMMER_DAYS
        if out_of_season or len(self.period) < FEWEST_DAYS or not self.published:
            return np.nan
        return self.fires * WHOLE_YEAR_DAYS / len(self.period) / self.published

    @property
    def percent(self) -> str:
        return f"{self.share:.0%}" if self.share >= 0.01 else "under 1%"

    def _counts(self) -> str:
        days = len(self.period)
        if days < WHOLE_YEAR_DAYS:
            ours = f"{self.fires:,} in {count(days, 'day')}"
        elif (self.period.start, self.period.end.year) == (date(self.year, 1, 1), self.year):
            ours = f"{self.fires:,} in {self.year}"
        else:
            ours = f"{self.fires * WHOLE_YEAR_DAYS / days:,.0f} a year"
        return f"it has {ours}, and {PUBLISHER} counted {self.published:,} in all of {self.year}"

    def told(self) -> FeedShare:
        fires, share = f"the wildfires of {self.name}", self.share
        untold = f"What share of {fires} this record from WFIGS holds cannot be told"
        if not self.published:
            return FeedShare(f"{untold}, since no count is published for it.")
        if np.isnan(share):
            return FeedShare(f"{untold} without more of the fire season: {self._counts()}.")
        if share > ABOUT_ALL[1]:
            return FeedShare(
                f"This record from WFIGS runs ahead of the published count of {fires}, which "
                f"misses some too: {self._counts()}."
            )
        part = f"about {self.percent}" if share >= 0.01 else self.percent
        if share >= ABOUT_ALL[0]:
            part = "about all"
        if share >= SMALL_SHARE:
            return FeedShare(
                f"This record from WFIGS seems to hold {part} of {fires}: {self._counts()}."
            )
        return FeedShare(
            f"This record from WFIGS seems to hold only {part} of {fires}: {self._counts()}. "
            "Forecasts from it will be far too low, most of all where local agencies fight fires.",
            is_small=True,
        )


def _state_shares(dataset: Dataset, region: Region | None) -> list[StateShare]:
    """Compare the feed's state, or each state in the region that an export sets out to cover."""
    fires, states = dataset.incidents, outlines("states")
    span = dataset.span or bulk_period(fires.days)
    if dataset.feed:
        name = states["name"][states["code"] == dataset.feed.state].item()
        return [StateShare.of(name, dataset.feed.state, fires, span)]
    state_of = names_at("states", fires.lon, fires.lat, EDGE_TOLERANCE)
    reach = shapely.multipoints(np.column_stack([fires.lon, fires.lat])).convex_hull
    # An export of one county was never meant to hold the state.
    local = None
    if region and not region.is_box and region.holds(fires.lon, fires.lat).mean() > ONE_STATE_SHARE:
        local = region.shape
    shares = []
    for name, code, shape in states[["name", "code", "geometry"]].to_numpy():
        own = state_of == name
        if region and not _overlaps(region.shape, shape):
            continue
        if own.mean() >= ONE_STATE_SHARE:
            meant = local is None or local.area > shape.area / 2
        else:
            meant = shapely.intersection(reach, shape).area > shape.area / 2
        if meant:
            shares.append(StateShare.of(name, code, fires.where(own), span))
    return shares


def _overlaps(one: shapely.Geometry, other: shapely.Geometry) -> bool:
    """Say whether two areas overlap by more than a sliver along a shared border."""
    return shapely.intersection(one, other).area > 0.1 * min(one.area, other.area)


def feed_share(dataset: Dataset, region: Region | None = None) -> FeedShare | None:
    """Tell how many of the region's wildfires a record from WFIGS holds, where that is known."""
    if not len(dataset.incidents) or not (dataset.feed or WFIGS_CREDIT in dataset.credits):
        return None
    shares = _state_shares(dataset, region or dataset.region)
    if len(shares) == 1:
        return shares[0].told()
    small = sorted((s for s in shares if s.share < SMALL_SHARE), key=lambda s: -s.published)
    if not small:
        return None
    named = listing(f"{state.name} ({state.percent})" for state in small[:MOST_NAMED])
    among = f"{len(small)} states, among them " if len(small) > MOST_NAMED else ""
    return FeedShare(
        f"Against the counts of {PUBLISHER}, this record from WFIGS seems to hold under half of "
        f"the wildfires of {among}{named}. Forecasts there will be far too low.",
        is_small=True,
    )


def record_cautions(dataset: Dataset, region: Region | None = None) -> tuple[str, ...]:
    """Return the sentences to show with any forecast for the region. Most records have none."""
    region, share = region or dataset.region, feed_share(dataset, region)
    sources = [
        source.sentence
        for source in dataset.unsized_sources
        if region is None or region.holds(np.array([source.lon]), np.array([source.lat])).item()
    ]
    return (share.sentence, *sources) if share else tuple(sources)
