"""How often the 90% ranges held, and how many large fires were expected and reported."""

from benchmarks.timing import Rows
from wildfire_engine import results
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.figures.calibration import range_table
from wildfire_engine.risk.calibrated.model import Calibrated


def rows() -> Rows:
    ranges, sizes = results.calibration(Setup.of(StudySettings("california-2021")), Calibrated())
    table, large = range_table(ranges), sizes.groupby("year")[["expected", "observed"]].sum()
    large.loc["all"] = large.sum()
    table["Large fires expected; reported"] = [f"{e:.0f}; {o:.0f}" for e, o in large.to_numpy()]
    yield tuple(table.columns)
    yield from table.itertuples(index=False)
