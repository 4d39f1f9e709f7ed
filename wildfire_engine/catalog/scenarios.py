"""Saved scenarios: small versioned JSON files that hold their study's settings."""

import json
from dataclasses import asdict, dataclass, fields
from datetime import date
from pathlib import Path
from typing import Any

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import delete_file, read_file, stem_for, write_file
from wildfire_engine.base.folders import home_folder
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import checked_name
from wildfire_engine.catalog.formats import check_version, stamp
from wildfire_engine.catalog.settings import ModelSettings, StudySettings
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.whatif.scenario import TERRITORY, Area, Edit, Ignition, Scenario

FORMAT, VERSION = "wildfire-scenario", 4
OUTLOOK_KEYS = ("outlook", "as_of", "days")  # all that version 2 adds; version 3 adds `plans`
# Version 4 adds these to the study and to the plans, and a territory as a scenario's area.
COUNTED_KEYS = ("min_acres", "cause")
PLAN_KEYS = ("fixed_cost", "currency", "max_days", "spent", "min_wind", "max_humidity")
MAX_BYTES = 4 * 1024**2
NUMBER, NOTHING = (int, float), type(None)
# What each key of a file may hold, wherever it stands. Dates are written as text.
KINDS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("dataset", "model", "search", "solver", "kind", "mark", "operation"), (str,)),
    **dict.fromkeys(("avoid", "currency"), (str,)),
    **dict.fromkeys(("weather_lag", "seed", "days", "max_days"), (int,)),
    **dict.fromkeys(("region", "cause"), (str, NOTHING)),
    **dict.fromkeys(("cell_size", "budget", "cost_per_km", "prevented", "customer_days"), NUMBER),
    "fixed_cost": NUMBER,
    **dict.fromkeys(("beta", "spent", "min_wind", "max_humidity"), (*NUMBER, NOTHING)),
    **dict.fromkeys(("nonnegative", "outlook"), (bool,)),
    "value": (*NUMBER, str),
    **dict.fromkeys(("cell", "min_acres"), (int, NOTHING)),
    "names": (list,),
}
DATES = ("train_start", "train_end", "start", "end", "day", "as_of")


@dataclass(frozen=True)
class SavedScenario:
    name: str
    study: StudySettings
    model: ModelSettings
    scenario: Scenario
    plans: PlanSettings | None = None

    def on_grid_of(self, study: StudySettings) -> Scenario:
        """Return the scenario for use in a study, unless it names cells of another grid."""
        grids = {
            (s.dataset, s.region, s.cell_size, s.train_start, s.train_end)
            for s in (study, self.study)
        }
        if self.scenario.names_cells and len(grids) > 1:
            raise WildfireError(
                f"The scenario {self.name!r} names cells of another study's grid. Open it with its "
                "own data set, region, cell size and training dates."
            )
        return self.scenario

    def to_json(self) -> bytes:
        """Write JSON in the lowest version that is enough, so that older releases can open it."""
        narrowed = self.study.min_acres or self.study.cause or self.scenario.area.kind == TERRITORY
        new_plans = self.plans and len(self.plans.examples(*PLAN_KEYS)) < len(PLAN_KEYS)
        version = (
            4 if narrowed or new_plans else 3 if self.plans else 2 if self.study.outlook else 1
        )
        document = stamp(FORMAT, version) | asdict(self)
        if not self.plans:
            del document["plans"]
        if version < 4:
            for key in COUNTED_KEYS:
                del document["study"][key]
        if version == 3:
            for key in PLAN_KEYS:
                del document["plans"][key]
        if version < 2:
            for key in OUTLOOK_KEYS:
                del document["study"][key]
        return json.dumps(document, default=str, indent=1).encode()


def scenario_to_text(scenario: Scenario) -> str:
    """Write a scenario as compact JSON, for a link."""
    filled = {key: value for key, value in asdict(scenario).items() if value}
    return json.dumps(filled, default=str, separators=(",", ":"))


def _record(kind: Any, written: Any) -> Any:
    if not isinstance(written, dict):
        raise ValueError(f"its {kind.__name__} is not an object")
    values = {}
    for key, value in written.items():
        if key not in {field.name for field in fields(kind)}:
            raise ValueError(f"{key!r} is not a known setting")
        if key in DATES:
            value = value if value is None else date.fromisoformat(value)
        elif type(value) not in KINDS[key]:
            raise ValueError(f"{key!r} cannot be {str(value)[:30]!r}")
        elif key == "names":
            value = tuple(map(str, value))
        elif float in KINDS[key] and type(value) is int:
            value = float(value)
        values[key] = value
    return kind(**values)


def _scenario(written: dict[str, Any]) -> Scenario:
    if unknown := set(written) - {field.name for field in fields(Scenario)}:
        raise ValueError(f"{unknown.pop()!r} is not part of a scenario")
    ignitions = tuple(_record(Ignition, item) for item in written.get("ignitions", ()))
    if any(None in (ignition.cell, ignition.day) for ignition in ignitions):
        raise ValueError("an ignition needs a cell and a day")
    return Scenario(
        tuple(_record(Edit, item) for item in written.get("edits", ())),
        _record(Area, written.get("area", {})),
        _record(Period, written["period"]) if written.get("period") else None,
        date.fromisoformat(written["replay"]) if written.get("replay") else None,
        ignitions,
    )


def _damaged(source: str, error: Exception) -> WildfireError:
    cause = {KeyError: f"it has no {error}", ValueError: str(error)}.get(type(error))
    if isinstance(error, json.JSONDecodeError | UnicodeError):
        cause = "it is not valid JSON"
    return WildfireError(
        f"{source} is damaged: {cause or 'a value is missing or of the wrong kind'}."
    )


MALFORMED = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


def scenario_from_text(text: str) -> Scenario:
    try:
        return _scenario(json.loads(text))
    except MALFORMED as error:
        raise _damaged("The scenario in this link", error) from error


def parse_scenario(content: bytes, source: str) -> SavedScenario:
    if len(content) > MAX_BYTES:
        raise WildfireError(
            f"{source} is over {MAX_BYTES // 1024**2} MB, too large for a scenario."
        )
    try:
        document = json.loads(content)
        check_version(document, FORMAT, VERSION, source)
        return SavedScenario(
            checked_name(document["name"], "scenario"),
            _record(StudySettings, document["study"]),
            _record(ModelSettings, document["model"]),
            _scenario(document["scenario"]),
            _record(PlanSettings, document["plans"]) if "plans" in document else None,
        )
    except MALFORMED as error:
        raise _damaged(source, error) from error


def _path(name: str) -> Path:
    return home_folder() / "scenarios" / f"{stem_for(name)}.json"


def save_scenario(saved: SavedScenario, *, overwrite: bool = False) -> None:
    if _path(saved.name).exists() and not overwrite:
        raise WildfireError(
            f"A scenario called {saved.name!r} exists. Replace it, or choose another name."
        )
    write_file(_path(saved.name), saved.to_json())


def saved_scenarios() -> tuple[dict[str, SavedScenario], list[str]]:
    """Return the saved scenarios by name, and a message for each file that cannot be read."""
    found, problems = {}, []
    for path in sorted((home_folder() / "scenarios").glob("*.json")):
        try:
            saved = parse_scenario(read_file(path), path.name)
            found[saved.name] = saved
        except WildfireError as error:
            problems.append(str(error))
    return found, problems


def delete_scenario(name: str) -> None:
    delete_file(_path(name))
