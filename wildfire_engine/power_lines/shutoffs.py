"""Which circuits to switch off on which days, within a year's limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period, days_after
from wildfire_engine.power_lines.fire_weather import HUMIDITY, WIND, FireWeather
from wildfire_engine.power_lines.knapsack import best_within
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import Network

# Of what the rest of the year usually needs, these shares are kept back: of the customer-days,
# and of each circuit's days off. Keeping all would leave much unspent in a mild autumn.
KEPT_BACK, DAYS_KEPT_BACK = 0.8, 0.5
# On many days not every circuit that is due fits. Such a day is solved exactly only if that could
# add this share to what it avoids.
SLACK = 0.05


@dataclass(frozen=True)
class Shutoffs:
    """A plan of which circuits to switch off on which days.

    `days` has a row for each circuit-day that is off, under the circuit's index in the network, by
    date and then the most avoided first.

    `threshold` is in fires, or in loss, for each customer. `held_back` counts the circuit-days that
    reached it when the limits had no room for them, and `untriggered` those of fire weather that
    the user's triggers ruled out. `spent_before` is what the year had used before the first day,
    and `kept_back` what is reserved for the days after the last. `expected` and `expected_loss` are
    the period's totals with nothing off.
    """

    settings: PlanSettings
    period: Period
    threshold: float
    days: pd.DataFrame
    held_back: int
    untriggered: int
    spent_before: float
    kept_back: float
    expected: float
    expected_loss: float | None
    left_out: int
    weather: FireWeather

    @property
    def spent(self) -> float:
        return float(self.days["customers"].sum())

    @property
    def avoided(self) -> float:
        return float(self.days["avoided"].sum())

    @property
    def loss_avoided(self) -> float | None:
        return None if self.expected_loss is None else float(self.days["loss_avoided"].sum())

    @property
    def _gains(self) -> list[str]:
        """Name the columns of what is avoided. The plan maximises the last."""
        return ["avoided"] if self.expected_loss is None else ["avoided", "loss_avoided"]

    @property
    def by_circuit(self) -> pd.DataFrame:
        """Sum the plan by circuit, the most avoided first, with the `dates` that each is off."""
        groups = self.days.groupby(level=0)
        totals = groups[["circuit", "place", "customers"]].first().assign(days_off=groups.size())
        totals[self._gains] = groups[self._gains].sum()
        dates: dict[int, list[date]] = {}
        for circuit, day in zip(self.days.index, self.days["date"].dt.date, strict=True):
            dates.setdefault(circuit, []).append(day)
        totals["dates"] = pd.Series(dates, dtype=object)
        return totals.sort_values(self._gains[-1], ascending=False, kind="stable")

    @property
    def by_day(self) -> pd.DataFrame:
        """Sum the plan by `date`, with the number of `circuits` off and the `first` of them."""
        groups = self.days.groupby("date")
        totals = groups[["customers", *self._gains]].sum()
        return totals.assign(circuits=groups.size(), first=groups["circuit"].first()).reset_index()


def served_circuits(network: Network) -> np.ndarray:
    """Mark the circuits with a known number of customers, and refuse a network with none."""
    if not (served := network.table["customers"].to_numpy() > 0).any():
        raise WildfireError(
            "No circuit has a number of customers, so a shutoff has no cost to weigh. Give a "
            "column of customers."
        )
    return served


def _triggered(days: pd.DataFrame, settings: PlanSettings) -> pd.DataFrame:
    for mark, word, level, sign in (
        (WIND, "wind", settings.min_wind, 1),
        (HUMIDITY, "humidity", settings.max_humidity, -1),
    ):
        if level is not None:
            if mark not in days:
                raise WildfireError(
                    f"This study's weather has no {word}, so it can trigger nothing. Remove that "
                    "trigger, or give weather that has it."
                )
            days = days[sign * days[mark] >= sign * level]
    return days


def _priced(days: pd.DataFrame, network: Network) -> pd.DataFrame:
    """Keep the days of circuits with known `customers`, and add `gain` and `score`.

    The score is the gain for each customer.
    """
    days = days[served_circuits(network)[days["circuit"]]]
    customers = network.table["customers"].to_numpy(float)[days["circuit"]]
    gain = days["rate"] * network.stakes[days["circuit"]]
    return days.assign(customers=customers, gain=gain, score=gain / customers)


def _threshold(past: pd.DataFrame, years: float, settings: PlanSettings) -> tuple[float, float]:
    """Find the lowest score that kept an average past year within the limits.

    Return it with the customer-days that such a year needed. The score is that of the first
    circuit-day for which there was no room, so a day must pass it.
    """
    past = past.sort_values("score", ascending=False, kind="stable")
    past = past[past.groupby("circuit").cumcount() < round(settings.max_days * years)]
    needed = past["customers"].cumsum().to_numpy() / years
    fitting = int(np.searchsorted(needed, settings.customer_days, "right"))
    threshold = float(past["score"].iat[fitting]) if fitting < len(past) else 0.0
    return threshold, float(needed[fitting - 1]) if fitting else 0.0


def years_of(period: Period) -> Iterator[Period]:
    """Yield the years that overlap the period, each of which gets the yearly limits.

    They are calendar years, unless the period is a year or longer: then they run from its first
    day.
    """
    whole_year = len(period) >= WHOLE_YEAR_DAYS
    first = pd.Timestamp(period.start if whole_year else date(period.start.year, 1, 1))
    number = 0
    while (start := (first + pd.DateOffset(years=number)).date()) <= period.end:
        number += 1
        yield Period(start, days_after((first + pd.DateOffset(years=number)).date(), -1))


def plan_shutoffs(risk: CircuitRisk, weather: FireWeather, settings: PlanSettings) -> Shutoffs:
    """Plan the shutoffs day by day, each day knowing only the past years and earlier days.

    A circuit goes off in its fire weather if its gain for each customer passes the threshold. Where
    those do not all fit in what the rest of the year can spare, the best set that fits does.
    """
    network, period = risk.network, risk.period
    past, possible = (_priced(days, network) for days in (weather.past, weather.coming))
    threshold, need = _threshold(_triggered(past, settings), weather.past_years, settings)
    triggered = _triggered(possible, settings)
    due = triggered[triggered["score"] > threshold]
    day, circuit, gain, customers = (
        due[name].to_numpy() for name in ("day", "circuit", "gain", "customers")
    )
    off, spent_before, reserve = np.zeros(len(due), bool), None, 0.0
    for year in years_of(period):
        season = weather.season[year.dates.day_of_year - 1]
        to_come = (season[::-1].cumsum()[::-1] - season) / (season.sum() or 1)
        left, days_off = settings.customer_days, np.zeros(len(network), int)
        gone = max(year.index(period.start), 0)
        if spent_before is None:
            usual = need * (1 - to_come[gone - 1]) if gone else 0.0
            spent_before = round(usual) if settings.spent is None else settings.spent
            left = max(left - spent_before, 0)
        for nth in range(gone, min(len(year), year.index(period.end) + 1)):
            today = period.index(year.start) + nth
            rows = np.arange(*np.searchsorted(day, [today, today + 1]))
            allowed = settings.max_days - int(DAYS_KEPT_BACK * settings.max_days * to_come[nth])
            rows = rows[days_off[circuit[rows]] < allowed]
            reserve = min(KEPT_BACK * need * to_come[nth], left)
            rows = rows[best_within(gain[rows], customers[rows], left - reserve, SLACK)]
            off[rows] = True
            days_off[circuit[rows]] += 1
            left = max(left - customers[rows].sum(), 0)
    return Shutoffs(
        settings,
        period,
        threshold,
        _listed(due[off], risk),
        held_back=int((~off).sum()),
        untriggered=len(possible) - len(triggered),
        spent_before=float(spent_before or 0),
        kept_back=float(reserve),
        expected=float(risk.expected.sum()),
        expected_loss=float(risk.expected @ network.stakes) if network.has_consequences else None,
        left_out=int((~served_circuits(network)).sum()),
        weather=weather,
    )


def _listed(off: pd.DataFrame, risk: CircuitRisk) -> pd.DataFrame:
    off = off.sort_values(["day", "gain"], ascending=[True, False], kind="stable")
    table = risk.network.table.loc[off["circuit"]]
    columns = {
        "date": risk.period.dates[off["day"].to_numpy()],
        "circuit": table["circuit"].array,
        "customers": off["customers"].array,
        "avoided": off["rate"].array,
        "place": table["place"].array,
        **({"loss_avoided": off["gain"].array} if risk.network.has_consequences else {}),
        **{name: off[name].to_numpy(float).round(2) for name in (WIND, HUMIDITY) if name in off},
    }
    return pd.DataFrame(columns, table.index)
