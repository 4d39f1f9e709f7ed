"""What commands print. Results go to standard output; notes and progress to standard error."""

import json
import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wildfire_engine.base import progress
from wildfire_engine.base.text import count

if TYPE_CHECKING:
    from wildfire_engine.catalog.settings import Setup

LOG_PROGRESS_SECONDS = 15


def note(text: str) -> None:
    _clear_progress()
    print("".join(c if c.isprintable() else " " for c in text), file=sys.stderr)


def _clear_progress() -> None:
    if sys.stderr.isatty():
        print("\r\033[K", end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the engine's progress.

    A terminal gets a bar. A log gets a line now and then, and none from quick work.
    """
    due = time.monotonic() + LOG_PROGRESS_SECONDS

    def show(task: str, fraction: float) -> None:
        nonlocal due
        if sys.stderr.isatty():
            bar = "█" * round(20 * fraction)
            print(f"\r\033[K{bar:·<20} {task[:58]}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() >= due:
            note(f"{task}: {fraction:.0%}")
            due = time.monotonic() + LOG_PROGRESS_SECONDS

    try:
        with progress.listening(show):
            yield
    finally:
        _clear_progress()


def described(setup: "Setup") -> dict[str, Any]:
    """Tell the user what the study is and what it lacks, and return the same for JSON."""
    from wildfire_engine.catalog.settings import ONLINE_WEATHER

    study, report = setup.study, setup.dataset.report
    notes = list(study.notes)
    if setup.file_flags:
        dropped = [
            f"Dropped {count(n, 'row')}: {why}." for why, n in report.reasons("dropped").items()
        ]
        mended = [
            f"Repaired {count(n, 'row')}: {why}." for why, n in report.reasons("repaired").items()
        ]
        weather = setup.dataset.weather.notes if setup.dataset.weather else ()
        notes = [*dropped, *mended, *report.notes, *weather, *notes]
    notes = list(dict.fromkeys([*setup.cautions, *notes]))
    simulated = "SIMULATED DATA. " if study.simulated else ""
    note(
        f"{simulated}{study.label}: {count(len(study.grid), 'cell')} in "
        f"{study.region}, trained on {study.train}, forecasting {study.test}."
    )
    for text in notes:
        note(f"  {text}")
    if setup.settings.outlook or ONLINE_WEATHER in setup.file_flags:
        _credit_provider()
    return {
        "dataset": study.label,
        "simulated": study.simulated,
        "region": study.region,
        "cells": len(study.grid),
        "train_start": study.train.start,
        "train_end": study.train.end,
        "start": study.test.start,
        "end": study.test.end,
        "notes": notes,
    }


def _credit_provider() -> None:
    from wildfire_engine.data.live import credit, open_meteo

    note(f"  {credit.with_address(credit.CREDIT)} {open_meteo.terms()}")


def _plain(value: Any) -> Any:
    """Convert a value to JSON's types. JSON has no NaN, so an undefined score becomes null."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is pd.NA:
        return None
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def show(result: dict[str, Any], as_json: bool, *lines: str | pd.DataFrame) -> None:
    _clear_progress()
    if as_json:
        print(json.dumps(_plain(result), default=str, indent=1))
        return
    for line in lines:
        if isinstance(line, str):
            print(line)
        elif len(line):
            print(line.to_string(index=False, float_format="{:.3f}".format, na_rep="-"))
