"""The one reader of users' circuits, behind the Data page and `--circuits`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_CIRCUITS
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.circuit_files import columns, shapes
from wildfire_engine.data.circuit_files.layers import Sheet, of_circuits, sheets_of
from wildfire_engine.data.circuit_files.lengths import far_from_drawn
from wildfire_engine.data.circuit_files.rows import Rows, rows_of
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.cleaning import CleaningReport, Reasons, account
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import (
    MissingColumnError,
    check_choices,
    left_out,
    refusal_of_longest,
    with_length,
)
from wildfire_engine.data.tables.reader import each_file
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.geo.tracing import length_km


def without_circuit_roles(options: ReadOptions) -> ReadOptions:
    """Remove the circuits' roles from `--column`, which a command's other files share."""
    others = {role: name for role, name in options.column.items() if role not in columns.ROLES}
    return replace(options, column=others)


def columns_in(files: Iterable[SourceFile], options: ReadOptions) -> list[str]:
    sheets = [sheet for file in each_file(files) for sheet in sheets_of(file, options, [])]
    return list(dict.fromkeys(name for sheet in sheets for name in sheet.table.columns))


def read_circuits(files: Iterable[SourceFile], options: ReadOptions, label: str) -> Circuits:
    """Read circuits from files, joining the rows of one name into one circuit."""
    notes: list[str] = []
    opened = [sheets_of(file, options, notes) for file in each_file(files)]
    own = {role: name for role, name in options.column.items() if role in columns.ROLES}
    tables = [sheet.table for sheets in opened for sheet in sheets]
    check_choices(replace(options, column=own), columns.ROLES, tables)
    wanted = of_circuits([sheet for sheets in opened for sheet in sheets], options, notes)
    opened = [[sheet for sheet in sheets if sheet.table in wanted] for sheets in opened]
    parts = [rows for sheets in opened for rows in _readable(sheets, options, notes)]
    if not parts:
        raise WildfireError(f"{label} holds no lines, polygons or positions.")
    kept, reports = zip(
        *(_cleaned(r.frame, r.faults, r.repairs, r.notes) for r in parts), strict=True
    )
    rows, report = pd.concat(kept, ignore_index=True), CleaningReport.joined(reports)
    if rows.empty:
        reasons = listing(f"{reason} ({n:,})" for reason, n in report.reasons("dropped").items())
        raise WildfireError(f"{label} has no usable row: {reasons}.")
    underground = pd.concat([part.underground for part in parts])
    report = report.noting(*notes, *_shared_names(rows))
    return _gathered(label, _named(rows), underground, report)


def _shared_names(rows: pd.DataFrame) -> list[str]:
    """Warn of circuits in several layers, which may draw them once whole and once by sections."""
    named = rows[rows["circuit"] != ""]
    if not (shared := int((named.groupby("circuit")["file"].nunique() > 1).sum())):
        return []
    return [
        f"The rows of {count(shared, 'circuit')} come from more than one layer, and were joined. "
        "If the layers draw the same lines twice, choose one with --sheet."
    ]


def _readable(sheets: Sequence[Sheet], options: ReadOptions, notes: list[str]) -> list[Rows]:
    """Read the sheets that hold circuits, and note the file's other tables as left out."""
    parts = []
    refusals: dict[Table, WildfireError] = {}
    for sheet in sheets:
        if not sheet.table.length:
            refusals[sheet.table] = WildfireError()  # `refusal_of_longest` gives its message
            continue
        try:
            parts.append(rows_of(sheet, options))
        except MissingColumnError as missing:
            refusals[sheet.table] = missing
    if refusals and not parts and not sheets[0].table.from_archive:
        raise refusal_of_longest(refusals)
    notes += left_out(list(map(with_length, refusals)), "circuits")
    return parts


def _cleaned(
    rows: pd.DataFrame, faults: Reasons, repairs: Reasons, notes: Sequence[str]
) -> tuple[pd.DataFrame, CleaningReport]:
    quoted = rows[["file", "row"]].assign(values=rows["circuit"])
    kept, report = account(len(rows), lambda picked: quoted[picked], faults, repairs, notes)
    return rows[kept], report


def _named(rows: pd.DataFrame) -> pd.DataFrame:
    """Name each unnamed row by its number, and by its file too if that is needed to be unique."""
    numbered = "Row " + rows["row"].astype("str")
    if rows["file"].nunique() > 1 or numbered.isin(rows["circuit"]).any():
        numbered += " of " + rows["file"]
    return rows.assign(circuit=rows["circuit"].mask(rows["circuit"] == "", numbered))


def _totals(
    values: pd.Series,
    circuit: np.ndarray,
    what: str,
    notes: list[str],
    near: np.ndarray | None = None,
) -> pd.Series:
    """Return each circuit's total. Its rows may each give their own part, or all repeat the whole.

    Parts can be equal too. They are added if that brings the totals close to those in `near`.
    """
    groups = values.groupby(circuit)
    if groups.count().max() <= 1:
        return groups.max()
    repeated = groups.nunique().max() == 1
    if repeated and near is not None and np.isfinite(near).any():
        once, added = ((total - near).abs().sum() for total in (groups.max(), groups.sum()))
        repeated = once <= 4 * added
    how = "agree on its {}, so that was taken once" if repeated else "each give a {}, so were added"
    notes.append(f"The rows of a circuit {how.format(what)}.")
    return groups.max() if repeated else groups.sum(min_count=1)


def _loss_of_a_fire(rows: pd.DataFrame, circuit: np.ndarray, notes: list[str]) -> pd.Series:
    """Return each circuit's loss from one fire.

    A fire starts on one row, so the rows' losses are averaged by their lengths.
    """
    loss = rows["consequence"]
    if loss.groupby(circuit).nunique().max() <= 1:
        return loss.groupby(circuit).max()
    notes.append("The rows of a circuit differ in consequence, so were averaged by length.")
    km = rows["km"].fillna(pd.Series(length_km(rows["shape"].to_numpy()), rows.index))
    weight = km.fillna(0).clip(lower=1e-9).where(loss.notna())
    return (loss * weight).groupby(circuit).sum(min_count=1) / weight.groupby(circuit).sum()


def _customers(
    rows: pd.DataFrame, underground: pd.DataFrame, names: pd.Index, notes: list[str]
) -> pd.Series:
    served = pd.concat([rows, underground[underground["circuit"].isin(names)]], ignore_index=True)
    circuit = names.get_indexer(served["circuit"])
    return _totals(served["customers"], circuit, "number of customers", notes)


def _gathered(
    label: str, rows: pd.DataFrame, underground: pd.DataFrame, report: CleaningReport
) -> Circuits:
    copies = rows.assign(shape=rows["shape"].map(lambda shape: shape.wkb)).duplicated(
        ["circuit", "shape", "km", "customers"]
    )
    if copies.any():
        report = report.dropping(
            rows[copies].assign(values=rows["circuit"]), "repeats an earlier row"
        )
        rows = rows[~copies]
    circuit, names = pd.factorize(rows["circuit"])
    if len(names) > MAX_CIRCUITS:
        raise WildfireError(
            f"{label} has {len(names):,} circuits; the limit is {MAX_CIRCUITS:,}. If its rows are "
            "spans or poles, give the column that groups them with --column circuit=NAME."
        )
    geometry, mixed = shapes.joined(rows["shape"].to_numpy(), circuit)
    later, notes = rows["circuit"].duplicated().to_numpy(), list[str]()
    drawn = length_km(geometry)
    stated = _totals(rows["km"], circuit, "length", notes, drawn)
    notes += far_from_drawn(pd.Series(names), stated, drawn)
    table = rows.loc[~later, ["circuit", "file", "row"]].reset_index(drop=True)
    table = table.assign(
        km=stated.fillna(pd.Series(drawn)),
        customers=_customers(rows, underground, names, notes),
        hardened_km=_totals(rows["hardened_km"], circuit, "hardened length", notes),
        consequence=_loss_of_a_fire(rows, circuit, notes),
    )
    too_much = (table["hardened_km"] > table["km"] * 1.01).to_numpy()
    table["hardened_km"] = table["hardened_km"].clip(upper=table["km"])
    repairs = {
        "more was hardened than the circuit's length, so all of it": too_much[circuit] & ~later,
        "repeated name, so joined to the earlier rows": later,
        "mixed geometry, of which the lines, or else the polygons, were used": mixed,
    }
    joining = replace(_cleaned(rows, {}, repairs, notes)[1], rows_read=0)
    return Circuits(label, table, geometry, CleaningReport.joined([report, joining]))
