"""PG&E's distribution circuits, as Warner, Callaway and Fowlie compiled them from its filings."""

import io
import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.late import Late
from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.data.circuits import SHUTOFF_COLUMNS, Circuits
from wildfire_engine.data.cleaning import account, quoted

rdata = Late("rdata")

FILES = CIRCUITS, PIXELS, SHUTOFFS, FEEDERS = (
    "pge_circuits.RData",
    "pge_circuit_pixels.RData",
    "pge_shutoffs.RData",
    "pge_feeders.csv",
)
CREDIT = (
    "Circuits: PG&E's filings, compiled by Warner, Callaway and Fowlie; customers from PG&E's "
    "integration capacity map."
)
LATE_DATE = (
    "PG&E's circuits are described as they stood at one late date, so earlier years are forecast "
    "with a network that was not quite theirs."
)
NAME = "circuit.name"
# Pixels are gridMET's, numbered from 1 by rows from the north-west corner of a window on it.
PIXELS_A_DEGREE, PIXELS_A_ROW = 24, 249
WEST, NORTH = -124.475 - 1 / 48, 41.983333 + 1 / 48


def _frame(content: bytes) -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # R's dates stay as days since 1970, with a remark
        parsed = rdata.parser.parse_data(content, extension=".rda")
        (frame,) = rdata.conversion.convert(parsed).values()
    return frame.rename(columns=str).astype({NAME: "str"}).reset_index(drop=True)


def _substation(names: pd.Series) -> pd.Series:
    return names.str.rpartition(" ")[0]


def _pixels_of(names: pd.Series, crossed: pd.DataFrame) -> pd.Series:
    """List the pixels that each circuit crosses.

    A circuit with none stands on the pixel where most circuits of its substation meet.
    """
    own: dict[str, list[int]] = {}
    for name, pixel in zip(crossed[NAME].tolist(), crossed["id"].tolist(), strict=True):
        own.setdefault(name, []).append(pixel)
    meeting = crossed.groupby([_substation(crossed[NAME]), "id"]).size()
    hubs = {station: [pixel] for station, pixel in meeting.groupby(level=0).idxmax()}
    return names.map(own).fillna(_substation(names).map(hubs))


def _shapes(pixels: pd.Series) -> np.ndarray:
    """Merge each circuit's list of pixels into one multipolygon, in degrees."""
    row, column = np.divmod(np.concatenate(pixels.tolist()) - 1, PIXELS_A_ROW)
    squares = shapely.box(column, -row - 1, column + 1, -row)
    by_circuit = np.split(squares, pixels.map(len).cumsum().to_numpy()[:-1])
    parts, circuit = shapely.get_parts(list(map(shapely.union_all, by_circuit)), return_index=True)
    merged = shapely.multipolygons(parts, indices=circuit)
    return shapely.transform(merged, lambda steps: steps / PIXELS_A_DEGREE + (WEST, NORTH))


def _table(listed: pd.DataFrame, feeders: pd.DataFrame) -> pd.DataFrame:
    """Make the circuits' table. It omits the outage indices, outcomes of an unknown year."""
    miles = listed["total.oh.miles"]
    return pd.DataFrame(
        {
            "circuit": listed[NAME],
            "km": miles * KM_PER_MILE,
            "customers": listed[NAME].map(feeders.set_index("Feeder_Nam")["CustTot"]).astype(float),
            "file": CIRCUITS,
            "row": listed.index + 1,
            "tier_2_share": listed["tier.2.oh.miles"] / miles,
            "tier_3_share": listed["tier.3.oh.miles"] / miles,
            "conductor_year": listed["conductor_year"],
            "underground_share": listed["total.ug.miles"] / (miles + listed["total.ug.miles"]),
        }
    )


def _shutoffs(filed: pd.DataFrame, names: pd.Series) -> pd.DataFrame:
    shutoffs = pd.DataFrame(
        {
            "date": pd.to_datetime(filed["date"], unit="D"),
            "circuit": pd.Index(names).get_indexer(filed[NAME]),
            "customers": filed["psps_customers"],
            "hours": filed["psps_hours"],
        }
    )
    return shutoffs[shutoffs["circuit"] >= 0].astype(SHUTOFF_COLUMNS).reset_index(drop=True)


def read_pge(contents: Mapping[str, bytes]) -> Circuits:
    listed, crossed = _frame(contents[CIRCUITS]), _frame(contents[PIXELS]).dropna()
    table = _table(listed, pd.read_csv(io.BytesIO(contents[FEEDERS])))
    names = table["circuit"]
    pixels, numbered = _pixels_of(names, crossed), names.to_frame().set_axis(names.index + 1)
    kept, report = account(
        len(table),
        lambda rows: quoted(CIRCUITS, numbered[rows]),
        {"no position": pixels.isna().to_numpy()},
        {"no position, so placed at its substation": ~names.isin(crossed[NAME]).to_numpy()},
        [LATE_DATE],
    )
    return Circuits(
        "PG&E's distribution circuits",
        table[kept].reset_index(drop=True),
        _shapes(pixels[kept]),
        report,
        1 / PIXELS_A_DEGREE,
        _shutoffs(_frame(contents[SHUTOFFS]), names[kept]),
    )
