"""Extending a record with the fires that were filed after its end."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.imports import names_of
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files.reader import Reading
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.record import bulk_period, longest_likely_silence, reporting_warnings
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.study.periods import record_span


def with_later_fires(dataset: Dataset, reading: Reading, files: Sequence[SourceFile]) -> Dataset:
    """Add later fires to a record. Rows on days that it covers are dropped, as duplicates."""
    span, source = record_span(dataset), names_of(files)
    ends = f"{dataset.label} ends on {Period.of(span.end)}"
    is_later = reading.rows["time"].dt.normalize() > pd.Timestamp(span.end)
    if not is_later.any():
        raise WildfireError(f"{ends}, and {source} has no later fire to add.")
    later, earlier = Incidents.of(reading.rows[is_later]), dataset.incidents.within(span)
    added = bulk_period(later.days)
    if (added.start - span.end).days > longest_likely_silence(earlier.days):
        raise WildfireError(
            f"{ends}, and the fires of {source} start on {Period.of(added.start)}. The days "
            "between would count as free of fire. Add their fires too, or add to a later record."
        )
    own = reading.report.dropping(reading.rows[~is_later], "on a day that the record covers")
    until = dataset.incidents.frame["time"].dt.normalize() <= pd.Timestamp(span.end)
    incidents = Incidents.of(pd.concat([dataset.incidents.frame[until], later.frame]))
    whole = Period(span.start, added.end)
    warnings = [w for w in reporting_warnings(incidents, whole) if w not in dataset.report.notes]
    return replace(
        dataset,
        label=f"{dataset.label}, with {source}",
        incidents=incidents,
        report=CleaningReport.joined([dataset.report, own]).noting(*warnings),
        span=whole,
        credits=(*dataset.credits, f"Ignitions: {source}."),
        feed=None,
        unsized_sources=(*dataset.unsized_sources, *reading.unsized_sources),
    )
