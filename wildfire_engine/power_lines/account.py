"""What became of every circuit in a study, and what its figures mean."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import amount, count
from wildfire_engine.data.circuits import WHOLE_SHARE, Circuits
from wildfire_engine.data.cleaning import ENTRY_COLUMNS
from wildfire_engine.data.incidents import LIGHTNING, OTHER_HUMAN, POWER_LINE, UNKNOWN_CAUSE
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import Network, circuits_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

OUTSIDE = "outside the region"
PARTIAL = (
    "These lines are only a part of the network, so a figure counts the fires on or beside one, "
    "whatever starts them."
)
BESIDE = "These are fires that start beside a circuit, not fires that it starts."


def outside(circuits: Circuits, network: Network) -> pd.DataFrame:
    return circuits.table.drop(index=network.whole.table["number"])


def entries(circuits: Circuits, network: Network) -> pd.DataFrame:
    """List the reader's dropped and repaired rows, then the circuits outside the region."""
    left_out = outside(circuits, network).rename(columns={"circuit": "values"})
    left_out = left_out.assign(outcome="left out", reason=OUTSIDE)[ENTRY_COLUMNS]
    return pd.concat([circuits.report.entries, left_out], ignore_index=True)


def notes(circuits: Circuits, network: Network) -> list[str]:
    report, table = circuits.report, network.table
    lines = [
        f"{outcome.capitalize()} {count(rows, 'row')} of circuits: {reason}."
        for outcome in ("dropped", "repaired")
        for reason, rows in report.reasons(outcome).items()
    ]
    tallies = {
        f"Left out {{}} {OUTSIDE}.": len(circuits) - len(network.whole),
        "Counted only the part inside the region of {}.": (table["inside"] < 1).sum(),
        "Guessed the length of {} from area or points, for sharing only.": table["km"].isna().sum(),
    }
    if network.narrowing:
        text = "Left out {} with under a tenth of the line in the territory."
        tallies[text] = network.narrowing.grazing
    if network.has_consequences:
        median = amount(network.whole.table["consequence"].median())
        text = f"Gave the median consequence, {median}, to {{}} with none."
        tallies[text] = table["consequence"].isna().sum()
    lines += [text.format(count(int(n), "circuit")) for text, n in tallies.items() if n]
    return [*lines, *report.notes]


def _percent(share: float) -> str:
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-") + "%"


def _held(risk: CircuitRisk, cells: np.ndarray | slice) -> float:
    """Return the whole network's share of the fires expected in these cells."""
    held = replace(risk, network=risk.network.whole).expected.sum()
    return float(held and held / risk.cell_rate[:, cells].sum(dtype=float))


def is_partial(risk: CircuitRisk) -> bool:
    return _held(risk, risk.network.whole.listed > 0) < WHOLE_SHARE


def meaning(risk: CircuitRisk, counted: Counted | None = None) -> str:
    """Say how much of the map's risk the circuits hold, and so what their figures mean."""
    fires, network = (counted or Counted()).many, risk.network
    if is_partial(risk):
        return (
            f"{PARTIAL} They hold {_percent(_held(risk, network.whole.listed > 0))} of the "
            f"{fires} expected in the cells that they cross, and the rest is left over."
        )
    if network.narrowing:
        return (
            "Each circuit includes any of its line that lies outside the territory, so the "
            "circuits' total can be higher than the territory's own."
        )
    return (
        f"These circuits hold {_percent(_held(risk, slice(None)))} of the {fires} expected in "
        "the region. The rest is left over for lines that are not listed."
    )


def _training_fires(study: Study) -> pd.DataFrame:
    return study.incidents.frame.iloc[study.during(study.learning)]


def _filed_by_utilities(study: Study) -> bool:
    fires = _training_fires(study.ignitions)
    return ((fires["cause"] == POWER_LINE) | (fires["utility"] != "")).mean() > 0.5


def of_other_causes(study: Study) -> bool:
    """Say whether the study is known to count mostly fires that no power line started."""
    counted = study.counted
    if counted.cause in (LIGHTNING, OTHER_HUMAN):
        return True
    if _filed_by_utilities(study):
        return False
    return bool(
        counted.cause or counted.recorded_from_acres or study.ignitions.incidents.has_causes
    )


def about_causes(study: Study) -> list[str]:
    """Explain a circuit's figure, if the record is not one of fires that lines started."""
    if not of_other_causes(study):
        if _filed_by_utilities(study):
            return []
        return [
            "The record names no utility and no cause. If it holds fires of every cause, a "
            "circuit's figure counts those beside it, and a plan would prevent few of them."
        ]
    if study.counted.cause:
        return [f"The study counts {study.counted.many}. {BESIDE}"]
    causes = _training_fires(study)["cause"]
    told = f"This record holds fires of every cause. {BESIDE}"
    if (known := causes[causes != UNKNOWN_CAUSE]).empty:
        return [f"{told} It does not say which of them power lines started."]
    return [
        f"{told} Power lines started {_percent((known == POWER_LINE).mean())} of the training "
        "fires of known cause. To count those alone, choose the cause “power line”."
    ]


def check_preventable(study: Study) -> None:
    if study.counted.cause in (LIGHTNING, OTHER_HUMAN):
        raise WildfireError(
            f"No work on a circuit prevents {study.counted.many}. Choose the cause “power line” "
            "to make a plan."
        )


def small_print(study: Study, risk: CircuitRisk) -> list[str]:
    """Gather every caution and note that must go with the circuits' figures."""
    told = [meaning(risk, study.counted), *about_causes(study)]
    return [*told, *notes(circuits_of(study), risk.network)]
