"""Every model on California's test year, as `wildfire evaluate` scores it."""

from benchmarks.timing import Rows
from wildfire_engine import open_study, results
from wildfire_engine.catalog.settings import ModelSettings
from wildfire_engine.evaluation.policies import DynamicThreshold
from wildfire_engine.evaluation.scores import LABELS
from wildfire_engine.figures.skill import score_table

SHOWN = ("bits_per_fire", "auc", "top_5_percent", "predicted_over_observed")


def rows() -> Rows:
    board = results.scoreboard(open_study(), ModelSettings(), DynamicThreshold())
    table = score_table(board, {name: LABELS[name] for name in SHOWN})
    table["Pooled F1"] = board.to_frame()["f1"].map("{:.3f}".format)
    table["Per-cell F1"] = board.to_frame()["per_cell_f1"].map("{:.2f}".format)
    yield tuple(table.columns)
    yield from table.itertuples(index=False)
