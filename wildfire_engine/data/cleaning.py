"""The account of what became of every row."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

ENTRY_COLUMNS = ["file", "row", "outcome", "reason", "values"]


def _no_entries() -> pd.DataFrame:
    return pd.DataFrame(columns=ENTRY_COLUMNS)


@dataclass(frozen=True)
class CleaningReport:
    """`entries` has a line for each dropped row and for each repair of a kept row.

    `row` counts as a spreadsheet does. `values` quotes the time, position and size as written,
    and never other columns, which may name people.
    """

    rows_read: int
    entries: pd.DataFrame = field(default_factory=_no_entries)
    notes: tuple[str, ...] = ()

    @classmethod
    def joined(cls, reports: Sequence["CleaningReport"]) -> "CleaningReport":
        entries = pd.concat([report.entries for report in reports], ignore_index=True)
        notes = dict.fromkeys(note for report in reports for note in report.notes)
        return cls(sum(report.rows_read for report in reports), entries, tuple(notes))

    def dropping(self, rows: pd.DataFrame, reason: str | pd.Series) -> "CleaningReport":
        """With these rows (`file`, `row`, `values`) dropped; their repairs no longer count."""
        keys = ["file", "row"]
        stale = self.entries.set_index(keys).index.isin(rows.set_index(keys).index)
        added = rows.assign(outcome="dropped", reason=reason)[ENTRY_COLUMNS]
        entries = pd.concat([self.entries[~stale], added], ignore_index=True)
        return CleaningReport(self.rows_read, entries, self.notes)

    def noting(self, *notes: str) -> "CleaningReport":
        return CleaningReport(self.rows_read, self.entries, self.notes + notes)

    def rows(self, outcome: str) -> pd.DataFrame:
        return self.entries[self.entries["outcome"] == outcome].sort_values(["file", "row"])

    def reasons(self, outcome: str) -> dict[str, int]:
        return {k: int(v) for k, v in self.rows(outcome)["reason"].value_counts().items()}

    @property
    def rows_dropped(self) -> int:
        return int((self.entries["outcome"] == "dropped").sum())

    @property
    def rows_repaired(self) -> int:
        return len(self.rows("repaired").drop_duplicates(["file", "row"]))

    @property
    def rows_kept(self) -> int:
        """Repaired rows included."""
        return self.rows_read - self.rows_dropped
