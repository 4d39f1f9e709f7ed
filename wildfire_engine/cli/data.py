"""Commands for users' own files."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from wildfire_engine.cli.options import Json, Out, ReadFlags, StudyFlags, with_groups


@with_groups
def inspect(
    files: Annotated[list[Path], Argument(help="Incident files, in any supported format.")],
    reading: ReadFlags,
    out: Out = None,
    dropped: Annotated[Path | None, Option(help="A .csv for the dropped rows.")] = None,
    as_json: Json = False,
) -> None:
    """Read incident files, and account for every row."""
    from wildfire_engine.cli import output
    from wildfire_engine.data.incident_files.reader import read_incidents
    from wildfire_engine.data.tables.source import files_at

    for path in (out, dropped):
        output.check_out(path)
    read = read_incidents(files_at(files), reading.options())
    report = read.report
    frame = read.incidents.frame.drop(columns="has_hour")
    output.write_table(out, frame)
    output.write_table(dropped, report.rows("dropped"))
    reasons = {outcome: report.reasons(outcome) for outcome in ("dropped", "repaired")}
    columns = {mapped.table.name: mapped.columns for mapped in read.tables}
    counts = {
        name: getattr(report, name)
        for name in ("rows_read", "rows_kept", "rows_dropped", "rows_repaired")
    }
    output.show(
        {**counts, **reasons, "columns": columns, "notes": report.notes},
        as_json,
        *(
            f"{name}: {role} is {c!r}"
            for name, roles in columns.items()
            for role, c in roles.items()
        ),
        f"Read {report.rows_read:,} rows and kept {report.rows_kept:,}.",
        *(f"  {o} {n:,}: {why}" for o, found in reasons.items() for why, n in found.items()),
        *report.notes,
    )


@with_groups
def import_dataset(
    name: Annotated[str, Argument(help="What to call it, for --dataset and the dashboard.")],
    study: StudyFlags,
    reading: ReadFlags,
    replace: Annotated[bool, Option("--replace", help="Replace one of that name.")] = False,
) -> None:
    """Save --incidents, --weather, --layer and --region as a named data set."""
    import dataclasses

    from wildfire_engine.base.errors import WildfireError
    from wildfire_engine.catalog.datasets import save_dataset
    from wildfire_engine.cli import output

    setup = study.setup(reading)
    if not setup.file_flags:
        raise WildfireError("There is nothing to import. Give --incidents, --weather or --layer.")
    output.described(setup)
    dataset = dataclasses.replace(setup.dataset, region=setup.region or setup.dataset.region)
    output.note(f"Saved as {save_dataset(name, dataset, overwrite=replace)!r}.")
