"""What became of every circuit in a study, and what its figures mean."""

import numpy as np
import pandas as pd

from wildfire_engine.base.text import count
from wildfire_engine.data.circuits import WHOLE_SHARE, Circuits
from wildfire_engine.data.cleaning import ENTRY_COLUMNS
from wildfire_engine.network.rates import CircuitRisk
from wildfire_engine.network.sharing import Network

OUTSIDE = "outside the region"
PARTIAL = (
    "These lines are only a part of the network, so a figure counts the ignitions on or beside "
    "one, whatever starts them."
)


def outside(circuits: Circuits, network: Network) -> pd.DataFrame:
    return circuits.table.drop(index=network.table["number"])


def entries(circuits: Circuits, network: Network) -> pd.DataFrame:
    """The reader's dropped and repaired rows, then the circuits that the region leaves out."""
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
        f"Left out {{}} {OUTSIDE}.": len(circuits) - len(network),
        "Counted only the part inside the region of {}.": (table["inside"] < 1).sum(),
        "Guessed the length of {} from area or points, for sharing only.": table["km"].isna().sum(),
    }
    lines += [text.format(count(int(n), "circuit")) for text, n in tallies.items() if n]
    return [*lines, *report.notes]


def _percent(share: float) -> str:
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-") + "%"


def _held(risk: CircuitRisk, cells: np.ndarray | slice) -> float:
    """The circuits' share of what is expected in these cells."""
    held = risk.expected.sum()
    return float(held and held / risk.cell_rate[:, cells].sum(dtype=float))


def is_partial(risk: CircuitRisk) -> bool:
    return _held(risk, risk.network.listed > 0) < WHOLE_SHARE


def meaning(risk: CircuitRisk) -> str:
    """How much of the map the circuits hold, and so what a circuit's figure stands for."""
    if is_partial(risk):
        return (
            f"{PARTIAL} They hold {_percent(_held(risk, risk.network.listed > 0))} of the "
            "ignitions expected in the cells that they cross, and the rest is left over."
        )
    return (
        f"These circuits hold {_percent(_held(risk, slice(None)))} of the ignitions expected in "
        "the region. The rest is left over for lines that are not listed."
    )
