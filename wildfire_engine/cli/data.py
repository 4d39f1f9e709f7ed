"""Commands that inspect and import a user's own files, and update a data set from a feed."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli.circuits import described_with_circuits
from wildfire_engine.cli.options import (
    Json,
    Out,
    ReadFlags,
    StudyFlags,
    UnsizedSources,
    with_groups,
)

if TYPE_CHECKING:
    import pandas as pd

    from wildfire_engine.catalog.settings import Setup


@with_groups
def inspect(
    files: Annotated[list[Path], Argument(help="Incident files, in any supported format.")],
    reading: ReadFlags,
    weather: Annotated[bool, Option("--weather", help="The files hold weather.")] = False,
    out: Out = None,
    dropped: Annotated[Path | None, Option(help="A .csv for the dropped rows.")] = None,
    as_json: Json = False,
) -> None:
    """Show how incident or weather files are read.

    Every row is accounted for, as kept, repaired or dropped.
    """
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.data.tables.source import files_at

    for path in (out, dropped):
        out_files.check_out(path)
    options = reading.options()
    if weather:
        from wildfire_engine.data.weather_files.reader import open_weather, weather_in

        days = weather_in(open_weather(files_at(files), options), options)
        report, tables = days.report, days.tables
        if out:
            out_files.write_table(out, days.weather.to_frame())
    else:
        from wildfire_engine.data.incident_files.reader import read_incidents

        fires = read_incidents(given := files_at(files), options)
        report, tables = fires.report, fires.tables
        if fires.from_wfigs:
            from wildfire_engine.catalog.imports import dataset_of
            from wildfire_engine.data.coverage import feed_share

            if share := feed_share(dataset_of(fires, given)):
                report = report.noting(share.sentence)
        if out:
            out_files.write_table(out, fires.incidents.frame.drop(columns="has_hour"))
    out_files.write_table(dropped, report.rows("dropped"))
    reasons = {outcome: report.reasons(outcome) for outcome in ("dropped", "repaired")}
    counts = {
        name: getattr(report, name)
        for name in ("rows_read", "rows_kept", "rows_dropped", "rows_repaired")
    }
    schemas = {read.table.name: read.described() for read in tables}
    lines = [line for t in tables for line in (t.title, *_aligned(schemas[t.table.name]), "")]
    lines.append(f"Read {report.rows_read:,} rows and kept {report.rows_kept:,}.")
    lines += [f"  {o} {n:,}: {why}" for o, found in reasons.items() for why, n in found.items()]
    output.show(
        {
            **counts,
            **reasons,
            "columns": {read.table.name: read.schema.columns for read in tables},
            "layouts": {read.table.name: read.schema.layout for read in tables},
            "plan": {name: schema.to_dict("records") for name, schema in schemas.items()},
            "notes": report.notes,
        },
        as_json,
        *map(_printable, [*lines, *report.notes]),
    )


def _printable(text: str) -> str:
    """Replace the unprintable characters of a file's text, which could steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _aligned(schema: "pd.DataFrame") -> list[str]:
    rows = [list(schema.columns), *schema.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


@with_groups
def import_dataset(
    name: Annotated[str, Argument(help="What to call it, for --dataset and the dashboard.")],
    study: StudyFlags,
    reading: ReadFlags,
    feed: Annotated[
        str | None,
        Option(
            metavar="wfigs",
            help="The wildfires that the national feed lists for the US state in --region. In "
            "many states they are a small part of all.",
        ),
    ] = None,
    since: Annotated[
        int | None, Option(metavar="YEAR", help="The feed's first year. Default: when complete.")
    ] = None,
    replace: Annotated[bool, Option("--replace", help="Replace one of that name.")] = False,
) -> None:
    """Save your files, or a feed's fires, as a named data set."""
    from wildfire_engine.catalog.datasets import free_name, save_dataset
    from wildfire_engine.cli import output

    free_name(name, overwrite=replace)
    if since is not None and feed is None:
        raise WildfireError("--since is for --feed. For files, give --train-start to a command.")
    setup = study.setup(reading) if feed is None else _from_feed(feed, since, study, reading)
    if not setup.file_flags:
        raise WildfireError(
            "There is nothing to import. Give --incidents, --weather, --layer, --circuits or "
            "--feed."
        )
    (described_with_circuits if study.circuits else output.described)(setup)
    dataset = dataclasses.replace(setup.dataset, region=setup.region or setup.dataset.region)
    output.note(f"Saved as {save_dataset(name, dataset, overwrite=replace)!r}.")


def _from_feed(feed: str, since: int | None, study: StudyFlags, reading: ReadFlags) -> "Setup":
    from wildfire_engine.catalog.feeds import FEED, feed_setup
    from wildfire_engine.catalog.online import with_online_weather
    from wildfire_engine.cli import output
    from wildfire_engine.data.coverage import feed_share
    from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE

    if feed.lower() != FEED:
        raise WildfireError(f"There is no feed {feed!r}. The only one is {FEED}.")
    if not study.region:
        raise WildfireError("--feed needs a US state, as in --region Oregon.")
    usable = StudyFlags(
        region=study.region, cell_size=study.cell_size, online_weather=study.online_weather
    )
    if (study, reading) != (usable, ReadFlags(unsized_sources=reading.unsized_sources)):
        raise WildfireError(
            "--feed goes with --region, --since, --online-weather, --unsized-sources and "
            "--cell-size only. Other study options can be given to any command, with --dataset."
        )
    cell_size = DEFAULT_CELL_SIZE if study.cell_size is None else study.cell_size
    keep_unsized = reading.options().unsized_sources == "keep"
    setup = feed_setup(study.region, since, cell_size, keep_unsized=keep_unsized)
    if (share := feed_share(setup.dataset)) and share.is_small:
        output.note(f"WARNING, before anything is saved. {share.sentence}")
    return with_online_weather(setup) if study.online_weather else setup


@with_groups
def update(
    name: Annotated[str, Argument(help="A data set that was imported with --feed.")],
    unsized_sources: UnsizedSources = None,
    as_json: Json = False,
) -> None:
    """Update a data set from its feed.

    This brings in the fires that the feed has gained, corrected or withdrawn.
    """
    from wildfire_engine.catalog.feeds import update_dataset
    from wildfire_engine.cli import output
    from wildfire_engine.data.coverage import record_cautions

    choice = ReadFlags(unsized_sources=unsized_sources).options().unsized_sources
    dataset, changes = update_dataset(name, None if choice is None else choice == "keep")
    assert dataset.span
    notes = list(dict.fromkeys([*record_cautions(dataset), *dataset.report.notes]))
    for note in notes:
        output.note(note)
    fires = len(dataset.incidents)
    result = {"dataset": name, **vars(changes), "incidents": fires, "end": dataset.span.end}
    told = f"Updated {name!r}: {changes}. It has {fires:,} fires, and covers {dataset.span}."
    output.show(result | {"notes": notes}, as_json, told)
