"""Rewording the engine's messages for a page, with controls named in place of flags."""

import re

from wildfire_engine.data.circuit_files.columns import ROLES as CIRCUIT_ROLES
from wildfire_engine.data.incident_files.inference import ROLES as INCIDENT_ROLES
from wildfire_engine.data.options import CHOICES
from wildfire_engine.data.weather_files.schema import ROLES as WEATHER_ROLES

OPTION_LABELS = {
    "date_order": "Dates",
    "size_unit": "Size unit",
    "decimal": "Decimal mark",
    "hemisphere": "Longitudes",
    "crs": "Coordinate system",
    "timezone": "Clock of the times",
    "position": "Position, as LON,LAT",
    "encoding": "Text encoding",
    "sheet": "Sheet",
}
ROLES = CIRCUIT_ROLES | WEATHER_ROLES | INCIDENT_ROLES
CONTROLS = {
    **{option.replace("_", "-"): f"the setting “{text}”" for option, text in OPTION_LABELS.items()},
    "column": "the settings for columns",
    "unit": "the setting for its unit",
    "layer-column": "the choice of a column of classes",
    "keep-duplicates": "“Keep rows that repeat another”",
    "merge-detections": "“Merge satellite detections into ignitions”",
    "unsized-sources": "“Keep sources that give no sizes”",
    "incidents": "the upload of incidents",
    "add-incidents": "“These are later fires”",
    "weather": "the upload of weather",
    "online-weather": "“Fetch the weather history”",
    "circuits": "the upload of circuits on the Data page",
    "replace": "“Replace”",
    "dataset": "“Data set” under “Change study”",
    "region": "“Region”",
    "cell-size": "“Cell size”",
    "train-start": "“Train from”",
    "train-end": "“Train to”",
    "start": "“Forecast from”",
    "end": "“Forecast to”",
    "solver": "“Solver”",
    "rule": "“Alert rule”",
    "budget": "a budget",
    "cost-ratio": "a cost ratio",
}
# What follows these flags in a sentence is their value, and not its next word.
VALUES = {
    "column": r'"[^"]*"|[\w-]+=[\w|]*',
    "unit": r'"[^"]*"|\w+=[\w|/]*',
    "date-order": r"[dmy]{3}(?:\|[dmy]{3})*\b",
    "dataset": r"california[\w-]*|large-fires|demo\b",
    "unsized-sources": r"keep\b|drop\b",
    "solver": "cvxpy",
    "rule": "dynamic",
}
# The values of these flags are entries in their controls' lists, so a message names the entry.
SPELLED_OUT = ("date-order", "dataset", "solver", "rule")
FLAG = re.compile(r"(?<![\w'\"-])--([a-z]+(?:-[a-z]+)*)")
PLACEHOLDER = r"[A-Z]{3,}(?:[,:][A-Z]+)*\b|\w+(?:\|\w+)+"
A_COMMAND = re.compile(r"\bwildfire [a-z-]+ [^.;]*$")


def _control(flag: str, value: str) -> str:
    role = value.strip('"').partition("=")[0]
    if flag == "column" and role in ROLES:
        return f"the setting “{ROLES[role]}”"
    if flag not in SPELLED_OUT or not re.fullmatch(r"[a-z\d-]+", value):
        return CONTROLS[flag]
    return f"“{CHOICES.get(flag.replace('-', '_'), {}).get(value, value)}” for {CONTROLS[flag]}"


def for_a_page(text: str) -> str:
    """Replace each flag in a message with the name of the control that does the same.

    A flag stays if no page has a control for it, or if it is part of a quoted command.
    """
    parts, done = [], 0
    for found in FLAG.finditer(text):
        flag, before = found[1], text[: found.start()]
        if flag not in CONTROLS or found.start() < done or A_COMMAND.search(before):
            continue
        pattern = rf"(?: ({VALUES.get(flag, PLACEHOLDER)}|{PLACEHOLDER}))?"
        value = re.match(pattern, text[found.end() :])
        assert value
        control = _control(flag, value[1] or "")
        opens_a_sentence = not before or before.endswith((". ", "? "))
        parts += [before[done:], control[0].upper() + control[1:] if opens_a_sentence else control]
        done = found.end() + value.end()
    return "".join([*parts, text[done:]])
