"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import timedelta

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from wildfire_engine.base.limits import MAX_WHOLE_FILE_BYTES
from wildfire_engine.base.text import listing
from wildfire_engine.data.tables.header import tables_in
from wildfire_engine.data.tables.source import ARCHIVE_DAMAGE, SourceFile, checked_zip
from wildfire_engine.data.tables.table import Table, check_shape

# The reader lays a sheet out as one dense block, so a far-off cell would exhaust the memory.
MAX_SHEET_CELLS = 100_000_000


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, timedelta):
        return str(timedelta(seconds=value.seconds))
    return str(value).strip()


def _refuse_vast_sheets(file: SourceFile, archive: zipfile.ZipFile) -> None:
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            sheet = archive.read(name)
            letters = max(
                (len(c) for c in set(re.findall(rb'<c r="([A-Z]{2,})[^>]*[^/]>', sheet))), default=1
            )
            rows = re.findall(rb'<row r="(\d+)"', sheet[-200_000:])
            if letters > 2 and rows and 16_384 * int(rows[-1]) > MAX_SHEET_CELLS:
                raise file.error("has cells far to the right of its table. Save the table as CSV.")


def read_workbook(file: SourceFile, sheet: str | None) -> list[Table]:
    """Read the tables of each sheet that is not blank, or only of the named `sheet`."""
    try:
        if file.head.startswith(b"PK"):
            with checked_zip(file, MAX_WHOLE_FILE_BYTES) as archive:
                _refuse_vast_sheets(file, archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        if sheet is not None and sheet not in book.sheet_names:
            raise file.error(f"has no sheet {sheet!r}, only {listing(book.sheet_names)}.")
        tables: list[Table] = []
        for title in book.sheet_names if sheet is None else [sheet]:
            page = book.get_sheet_by_name(title)
            check_shape(file.name, page.height, page.width)
            rows = {
                number: [_cell_text(cell) for cell in row]
                for number, row in enumerate(page.to_python(), (page.start or (0, 0))[0] + 1)
                if any(str(cell).strip() for cell in row if cell != "")
            }
            if rows:
                grid = pd.DataFrame(list(rows.values()), list(rows), dtype="str")
                name = f"{file.name} [{title}]" if tables else file.name
                tables += [replace(table, sheet=title) for table in tables_in(name, [grid])]
    except (CalamineError, *ARCHIVE_DAMAGE) as error:
        raise file.error("is a damaged or protected workbook. Save it again.") from error
    if not tables:
        raise file.error("is empty.")
    return tables
