"""The units that a reader sees. The engine, its files and its flags are always metric."""

import re
from dataclasses import dataclass
from typing import Any

KM_PER_MILE = 1.609344
# For a metric unit: the US one, and the scale and offset that lead to it.
US_UNITS = {
    "°C": ("°F", 1.8, 32.0),
    "m/s": ("mph", 3.6 / KM_PER_MILE, 0.0),
    "mm": ("in", 1 / 25.4, 0.0),
    "km": ("miles", 1 / KM_PER_MILE, 0.0),
}
DISTANCE_TO_TOWN = re.compile(r"\b(\d+) km (?=[NESW]{1,2} of )")


@dataclass(frozen=True)
class Units:
    us: bool = False

    def _for(self, unit: str) -> tuple[str, float, float]:
        return US_UNITS[unit] if self.us and unit in US_UNITS else (unit, 1.0, 0.0)

    def name(self, unit: str) -> str:
        return self._for(unit)[0]

    def label(self, label: str, unit: str) -> str:
        """Add the reader's unit to a label, as in "Mean wind, mph"."""
        return f"{label}, {self.name(unit)}" if unit else label

    def shown(self, metric: Any, unit: str, *, change: bool = False) -> Any:
        """Convert a metric value to the reader's unit.

        A `change` takes no offset: 5 °C warmer is 9 °F warmer.
        """
        _, scale, offset = self._for(unit)
        return metric * scale + (0.0 if change else offset)

    def metric(self, shown: float, unit: str, *, change: bool = False) -> float:
        _, scale, offset = self._for(unit)
        return (shown - (0.0 if change else offset)) / scale

    def places(self, text: str) -> str:
        """Convert the distance in any place name, such as "45 km NE of Bishop", for the reader."""
        if not self.us:
            return text
        return DISTANCE_TO_TOWN.sub(lambda km: f"{int(km[1]) / KM_PER_MILE:.0f} mi ", text)


METRIC, US = Units(), Units(us=True)
UNITS = {"us": US, "metric": METRIC}
