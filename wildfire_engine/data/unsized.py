"""Sources that file many rows and hardly ever a size or a cause, as for unconfirmed calls."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.data.incidents import UNKNOWN_CAUSE
from wildfire_engine.geo.outlines import names_at
from wildfire_engine.geo.regions import EDGE_TOLERANCE

REASON = "no size, from a source that hardly ever gives one"
HOW_TO_KEEP = "To keep those rows, use --unsized-sources keep when you import or update."
HOW_TO_DROP = "To leave those rows out, use --unsized-sources drop."
# A source matters if it has at least FEWEST_ROWS and LEAST_SHARE of the rows, or else MANY_ROWS.
FEWEST_ROWS, LEAST_SHARE, MANY_ROWS = 30, 0.05, 500
MOST_SIZED, MOST_CAUSED = 0.1, 0.5
# Sizes must be usual in the rest of the record, and the rest must be a fair part of it.
USUALLY_SIZED, LEAST_REST = 0.5, 0.2
LONGEST_NAME = 40


@dataclass(frozen=True)
class UnsizedSource:
    """A source that filed `rows` around `lon`, `lat`, of which only `sized` have a size.

    `all_rows` are those of the record in the same US `state`, or all of them where that is "".
    """

    name: str
    rows: int
    sized: int
    all_rows: int
    state: str
    lon: float
    lat: float
    left_out: bool

    @property
    def sentence(self) -> str:
        county = names_at("counties", np.array([self.lon]), np.array([self.lat]), EDGE_TOLERANCE)[0]
        around = f" around {county}" if county else ""
        found = (
            f"The source {self.name} files {self.rows:,} rows{around}, "
            f"{self.rows / self.all_rows:.0%} of those in {self.state or 'the record'}, and gives "
            f"a size for {self.sized or 'none'}. They may be calls that nobody confirmed."
        )
        if self.left_out:
            return f"{found} Those with no size are left out."
        return f"{found} They count as fires here, which may overstate the risk there."


def unsized_names(source: pd.Series, sized: pd.Series) -> list[str]:
    """Name the sources that stand out by giving no sizes, the largest first."""
    tally = sized.groupby(source, observed=True).agg(["size", "mean"])
    rows = tally["size"]
    matters = (rows >= FEWEST_ROWS) & ((rows >= LEAST_SHARE * len(source)) | (rows >= MANY_ROWS))
    found = rows[matters & (tally["mean"] <= MOST_SIZED) & (tally.index != "")]
    rest = sized[~source.isin(found.index)]
    if len(rest) < LEAST_REST * len(source) or not rest.mean() >= USUALLY_SIZED:
        return []
    return list(found.sort_values(ascending=False).index)


def _state_of(fires: pd.DataFrame, own: np.ndarray) -> tuple[str, int]:
    """Return the US state that holds nearly all of these rows, and how many rows it has in all."""
    states = names_at("states", fires["lon"].to_numpy(), fires["lat"].to_numpy(), EDGE_TOLERANCE)
    state, share = next(pd.Series(states[own]).value_counts(normalize=True).items())
    if not state or share < 0.9:
        return "", len(fires)
    return state, int(((states == state) | own).sum())


def unsized_sources(
    fires: pd.DataFrame, *, leave_out: bool
) -> tuple[tuple[UnsizedSource, ...], np.ndarray]:
    """Find the unsized sources in `fires["source"]`, and mark the rows to leave out.

    A source that names causes has seen its fires, and so has one that gives a row a size.
    """
    sized = (fires["size_class"] != "") & (fires["acres"] != 0)
    found, doubtful = [], np.zeros(len(fires), bool)
    for name in unsized_names(fires["source"], sized):
        own = (fires["source"] == name).to_numpy()
        if (fires["cause"][own] != UNKNOWN_CAUSE).mean() <= MOST_CAUSED:
            state, peers = _state_of(fires, own)
            counts = int(own.sum()), int(sized[own].sum()), peers
            lon, lat = fires.loc[own, ["lon", "lat"]].median().round(3).tolist()
            shown = "".join(letter for letter in name[:LONGEST_NAME] if letter.isprintable())
            found.append(UnsizedSource(shown, *counts, state, lon, lat, leave_out))
            doubtful |= own & ~sized.to_numpy()
    return tuple(found), doubtful & leave_out


def source_notes(sources: tuple[UnsizedSource, ...]) -> list[str]:
    """Write a cleaning report's notes on what was found, and on how to choose otherwise."""
    if not sources:
        return []
    way_back = HOW_TO_KEEP if sources[0].left_out else HOW_TO_DROP
    return [*(source.sentence for source in sources), way_back]
