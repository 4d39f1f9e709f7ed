"""Every outlook issued on its first day is kept as it was, to be scored when its fires are in."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from wildfire_engine import results
from wildfire_engine.base.digest import digest
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import read_file, slug, write_file
from wildfire_engine.base.folders import home_folder
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.catalog.datasets import DAMAGE
from wildfire_engine.catalog.formats import pack_arrays, stamp, unpack_arrays
from wildfire_engine.catalog.settings import MOST_OUTLOOK_DAYS, ModelSettings, Setup
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live import clock
from wildfire_engine.outlooks.outlook import Outlook
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.study import Study
from wildfire_engine.version import __version__

FORMAT, VERSION = "wildfire-outlook", 2
ARRAYS = ("lon", "lat", "rate", "climatology", "witnesses")
WITNESSES = 64
# Corrections move some fires, and a later file may begin later.
SAME_RECORD_SHARE = 0.25


@dataclass(frozen=True)
class Issued:
    """An outlook's forecast, as it was when issued.

    `rate` and `climatology` are days × cells, and `lon` and `lat` are the cells' centres.

    `witnesses` are the fingerprints of some fires that it was trained on. They tell a record that
    continues the same one, under any name, from a record of other fires. `min_acres` and `cause`
    say which fires it counts. Version 1 counted them all.
    """

    period: Period
    issued_at: datetime
    weather_at: datetime
    lon: np.ndarray
    lat: np.ndarray
    rate: np.ndarray
    climatology: np.ndarray
    witnesses: np.ndarray
    min_acres: int | None = None
    cause: str | None = None

    @classmethod
    def of(cls, study: Study, model: RiskModel, weather_at: datetime) -> "Issued":
        """Issue the forecast of an outlook's study, stamped with the present time."""
        return cls(
            study.test,
            clock.now(),
            weather_at,
            study.grid.lon,
            study.grid.lat,
            results.forecast(study, model).rate,
            results.forecast(study, Climatology()).rate,
            np.unique(fingerprints(study.ignitions.incidents))[:WITNESSES],
            study.min_acres,
            study.counted.cause,
        )

    @property
    def centres(self) -> np.ndarray:
        """Return the cells' centres as complex numbers, by which two grids are matched."""
        return self.lon + 1j * self.lat

    def is_of(self, record: np.ndarray) -> bool:
        """Say whether the outlook was trained on the record that has these fingerprints."""
        return bool(np.isin(self.witnesses, record).mean() >= SAME_RECORD_SHARE)


def fingerprints(incidents: Incidents) -> np.ndarray:
    """Hash each fire's day and its position to a tenth of a degree."""
    rough = {"day": incidents.days, "lon": incidents.lon.round(1), "lat": incidents.lat.round(1)}
    return pd.util.hash_pandas_object(pd.DataFrame(rough), index=False).to_numpy()


def folder_for(setup: Setup, region: str, settings: ModelSettings) -> Path:
    """Return the folder of the outlooks that can be scored together.

    They share a region, a cell size, a model and a kind of fire.
    """
    chosen = setup.settings
    key = digest(region, chosen.cell_size, chosen.weather_lag, settings.flags())
    if chosen.min_acres or chosen.cause:  # outlooks of all fires stay where version 1 kept them
        key = digest(key, int(chosen.min_acres or 0), chosen.cause)
    return home_folder() / "outlooks" / "issued" / f"{slug(region)}-{key[:12]}"


def keep(outlook: Outlook, settings: ModelSettings) -> Path | None:
    """Save the outlook to be scored later, and return its path, or None if it is not kept.

    A replay is not kept, nor anything worked out after its first day: neither is a forecast.
    """
    if outlook.fetched.is_replay or not outlook.starts_today:
        return None
    study, model = outlook.study, settings.build()
    name = f"{outlook.period.start}-{digest(results.forecast(study, model).rate)[:12]}.zip"
    if (path := folder_for(outlook.setup, study.region, settings) / name).exists():
        return path
    issued = Issued.of(study, model, outlook.fetched.at)
    manifest = stamp(FORMAT, VERSION) | {
        "start": issued.period.start,
        "issued_at": issued.issued_at.isoformat(),
        "weather_fetched_at": issued.weather_at.isoformat(),
        "dataset": study.label,
        "simulated": study.simulated,
        "region": study.region,
        "cell_size": study.grid.cell_size,
        "model": settings.model,
        "min_acres": issued.min_acres,
        "cause": issued.cause,
        "record_end": study.reported_until,
        "release": __version__,
    }
    arrays = {name: getattr(issued, name) for name in ARRAYS}
    write_file(path, pack_arrays(manifest, arrays | {"normal": outlook.normal.astype(np.float32)}))
    return path


def read_issued(path: Path) -> Issued:
    source = f"The kept outlook {path.name}"
    try:
        about, arrays = unpack_arrays(read_file(path), FORMAT, VERSION, source)
        return Issued(
            period=Period.of(date.fromisoformat(about["start"]), len(arrays["rate"])),
            issued_at=datetime.fromisoformat(about["issued_at"]),
            weather_at=datetime.fromisoformat(about.get("weather_fetched_at", about["issued_at"])),
            min_acres=about.get("min_acres"),
            cause=about.get("cause"),
            **{name: arrays[name] for name in ARRAYS},
        )
    except DAMAGE as error:
        raise WildfireError(f"{source} is damaged.") from error


def kept_before(outlook: Outlook, settings: ModelSettings) -> Issued | None:
    """Find the last kept outlook that had earlier weather and shares a day with this one.

    One that starts on the same day with the same rates is passed over: it is this outlook, fetched
    before the provider renewed its forecast.
    """
    study, first = outlook.study, outlook.period.start
    rate, oldest = (
        results.forecast(study, settings.build()).rate,
        days_after(first, -MOST_OUTLOOK_DAYS),
    )
    kept = []
    for path in folder_for(outlook.setup, study.region, settings).glob("*.zip"):
        if path.name > str(oldest):
            with suppress(WildfireError):  # the track record names a damaged one
                kept.append(read_issued(path))
    ours = fingerprints(study.ignitions.incidents)
    for issued in sorted(kept, key=lambda o: (o.weather_at, len(o.period)), reverse=True):
        days = min(len(rate), len(issued.rate))
        same = issued.period.start == first and np.array_equal(issued.rate[:days], rate[:days])
        earlier = issued.weather_at < outlook.fetched.at and first in issued.period
        if earlier and not same and issued.is_of(ours):
            return issued
    return None
