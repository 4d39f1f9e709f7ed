"""Whether ranges held, and whether as many fires grew large as was expected."""

import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.figures.style import BLUE, FIRE, chart, line


def _with_total(table: pd.DataFrame, key: str, columns: list[str]) -> pd.DataFrame:
    """Sum the columns by year and `key`, and then by `key` over all years."""
    both = pd.concat([table.astype({"year": str}), table.assign(year="All years")])
    return both.groupby(["year", key], sort=False)[columns].sum()


def range_table(checks: pd.DataFrame) -> pd.DataFrame:
    sums = _with_total(checks, "by", ["held", "ranges"])
    texts = [f"{held / n:.0%} ({held:,} of {n:,})" for held, n in sums.to_numpy().tolist()]
    table = pd.Series(texts, sums.index).unstack(sort=False)
    return (
        table.rename(columns=lambda by: "Whole year" if by == "all" else f"By {by}")
        .rename_axis(index="Year")
        .reset_index()
    )


def range_finding(checks: pd.DataFrame) -> str:
    sums, years = checks.groupby("by")[["held", "ranges"]].sum(), checks["year"]
    held = sums["held"] / sums["ranges"]
    span = f"{years.min()}-{years.max()}" if years.nunique() > 1 else years.iloc[0]
    return (
        f"In {span}, ranges that claim 90% held {held['county']:.0%} of counties' yearly counts "
        f"and {held['month']:.0%} of months' counts."
    )


def large_fire_chart(checks: pd.DataFrame, by: str, acres: int) -> go.Figure:
    """Chart the fires expected and reported to reach a size, `by` year or band of chance."""
    sums = checks.groupby(by, sort=False)[["expected", "observed"]].sum()
    names = sums.index.astype(str)
    return chart(
        go.Bar(x=names, y=sums["observed"], name="Reported", marker={"color": BLUE}, opacity=0.55),
        line(
            names, sums["expected"].round(1), "Expected", FIRE, mode="markers", marker={"size": 10}
        ),
        height=250,
        x="Chance given to each fire" if by == "band" else "",
        y=f"Fires of {acres} acres or more",
        xaxis={"type": "category"},
    )


def large_fire_finding(checks: pd.DataFrame, acres: int) -> str:
    years = checks.groupby("year")[["expected", "observed"]].sum()
    worst = (years["observed"] - years["expected"]).abs().idxmax()
    return (
        f"Of {checks['fires'].sum():,} fires, {years['expected'].sum():,.0f} were expected to "
        f"reach {acres} acres and {years['observed'].sum():,} did. The widest miss was {worst}: "
        f"{years['expected'][worst]:,.0f} expected, {years['observed'][worst]:,} reported."
    )
