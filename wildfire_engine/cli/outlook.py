"""Commands for the coming days."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli.options import Json, ModelFlags, Out, ReadFlags, StudyFlags, with_groups
from wildfire_engine.cli.where import Where, described

if TYPE_CHECKING:
    from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
    from wildfire_engine.figures.outlook_sheet import Sheet
    from wildfire_engine.outlooks.outlook import Outlook
    from wildfire_engine.risk.model import RiskModel
    from wildfire_engine.study.counted import Counted
    from wildfire_engine.study.territory import Territory

OnOutlook = Annotated[bool, Option("--outlook", help="On the coming days, with live weather.")]

PastRuns = Annotated[
    str | None,
    Option(
        metavar="START:END",
        help="Score outlooks made again from the weather forecasts of these days, from 14 March "
        "2024 on, in place of the kept ones. Sends positions and dates to Open-Meteo.",
    ),
]


@dataclass(frozen=True)
class OutlookFlags:
    as_of: Annotated[
        str | None, Option(metavar="DATE", help="An outlook's first day. A past one is a replay.")
    ] = None
    days: Annotated[int | None, Option(help="An outlook's length, 1 to 14. Default 7.")] = None

    def open(
        self,
        study: StudyFlags,
        reading: ReadFlags,
        model: "ModelSettings",
        saved: "StudySettings | None" = None,
        territory: "Territory | None" = None,
    ) -> "Outlook":
        """Fetch the outlook, and keep it for scoring.

        `territory` narrows nothing here. It is passed so that a mistake in it is caught first.
        """
        from wildfire_engine.base.period import parse_day
        from wildfire_engine.outlooks.issued import keep
        from wildfire_engine.outlooks.outlook import open_outlook

        record = record_of(study, reading, saved)
        asked = replace(
            record.settings,
            as_of=record.settings.as_of if self.as_of is None else parse_day(self.as_of),
            days=record.settings.days if self.days is None else self.days,
        )
        opened = open_outlook(replace(record, settings=asked), territory)
        keep(opened, model)
        return opened

    def setup(
        self,
        study: StudyFlags,
        reading: ReadFlags,
        model: "ModelSettings",
        saved: "StudySettings | None" = None,
        *,
        wanted: bool,
    ) -> "Setup":
        """Open the study, which is an outlook's if one is `wanted` or the `saved` study was one."""
        if wanted or (saved and saved.outlook):
            return self.open(study, reading, model, saved).setup
        if self != OutlookFlags():
            raise WildfireError("--as-of and --days are for an outlook. Add --outlook.")
        return study.setup(reading, saved)


def record_of(
    study: StudyFlags, reading: ReadFlags, saved: "StudySettings | None" = None
) -> "Setup":
    """Open the record of fires that an outlook learns from.

    An outlook has a default data set of its own, and no use for a saved study's dates.
    """
    from wildfire_engine.catalog.settings import StudySettings

    if saved is None and study.incidents:
        return study.setup(reading)
    return study.setup(reading, (saved or StudySettings()).for_outlook())


@with_groups
def outlook(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    ahead: OutlookFlags,
    where: Where = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Forecast the coming days with Open-Meteo's live weather.

    Only positions and dates are sent. The free service is for non-commercial use. With no
    --dataset, this uses california-2021. --out also takes .png and .svg, for a map of all the days.
    """
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.data.live.credit import with_address
    from wildfire_engine.figures import outlook as figures
    from wildfire_engine.figures.outlook_sheet import morning_sheet
    from wildfire_engine.figures.outlook_watch import places_to_watch
    from wildfire_engine.study.territory import Territory

    out_files.check_out(out, pictures=True)
    settings, territory = model.settings(), Territory.of(where, reading.options())
    opened, chosen = ahead.open(study, reading, settings, territory=territory), settings.build()
    about = output.described(opened.setup) | described(territory, opened.study)
    if out:
        _write(out, opened, chosen, territory)
    sheet = morning_sheet(opened, settings, territory)
    days = figures.by_day(opened, chosen, territory)
    days[["expected_low", "expected_high"]] = [day.weather_range for day in sheet.days]
    result = {
        "model": settings.model,
        "as_of": opened.period.start,
        "replay": opened.fetched.is_replay,
        "stale": opened.is_stale,
        "fetched_at": opened.fetched.at.isoformat(timespec="seconds"),
        "age_hours": opened.age.total_seconds() / 3600,
        "record_end": opened.record_end,
        "expected": vars(figures.total(opened, chosen, territory)),
        "days": days.to_dict("records"),
        "places": places_to_watch(opened, chosen, territory).to_dict("records"),
        "standing_out": sheet.standing_out,
        "places_by_day": [vars(watch) for watch in sheet.places],
        "circuits_by_day": [vars(watch) for watch in sheet.circuits],
        "changes": sheet.changes,
        "sureness": sheet.sureness,
        "sources": sheet.sources,
        "warnings": sheet.warnings,
        "credits": [with_address(line) for line in opened.study.credits],
    }
    output.show(
        about | result,
        as_json,
        *(["SIMULATED DATA."] if opened.study.simulated else []),
        *sheet.warnings,
        " ".join(filter(None, [sheet.headline, sheet.standing_out, sheet.beside])),
        sheet.days_table(),
        *_watch_lines(sheet),
        " ".join(sheet.changes),
        *map(with_address, sheet.sources),
    )


def _watch_lines(sheet: "Sheet") -> list[str]:
    """List the places and circuits to watch on the days that matter most."""
    lines = []
    for kind, watches in (("Places", sheet.places), ("Circuits", sheet.circuits)):
        if watches:
            lines.append(f"{kind} to watch, by the chance of at least one {sheet.counted.one}:")
        for day, name, chance, ratio, why, weather in sheet.watch_table(
            watches, sheet.key_days
        ).values:
            lines.append(f"  {day}: {name}, {chance}, {ratio}. {why}. {weather}.")
    return lines


def _if_narrowed(counted: "Counted") -> "Counted | None":
    """Return `counted`, or None for all ignitions, whose files keep their released columns."""
    return counted if counted.acres or counted.cause else None


def _write(path: Path, opened: "Outlook", model: "RiskModel", territory: "Territory") -> None:
    from wildfire_engine.cli import out_files
    from wildfire_engine.figures import maps, outlook_maps, pictures

    study = opened.study
    if not out_files.is_picture(path):
        table = opened.to_frame(model, territory)
        out_files.write_table(path, table, study.simulated, study.grid, _if_narrowed(study.counted))
        return
    kind = "Replay" if opened.fetched.is_replay else "Outlook"
    caption = pictures.Caption.of(
        study,
        f"{kind}: where {study.counted.many} are likeliest",
        model=model.label,
        period=opened.period,
        place=territory.label(study),
    )
    base = maps.study_map(study, inside=territory)
    out_files.write_map(path, base, outlook_maps.whole_map(study, model, territory), caption)


@with_groups
def score_outlooks(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    past_runs: PastRuns = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Score the kept outlooks by lead time.

    They are scored on the fires that have come since. Nothing is sent without --past-runs.
    """
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.data.live import credit, open_meteo
    from wildfire_engine.outlooks.past_runs import parse_days, score_past_runs
    from wildfire_engine.outlooks.skill import track_record

    out_files.check_out(out)
    days = None if past_runs is None else parse_days(past_runs)
    settings, record = model.settings(), record_of(study, reading)
    track = score_past_runs(record, settings, days) if days else track_record(record, settings)
    simulated = record.dataset.simulated
    for problem in track.problems:
        output.note(problem)
    if days:
        output.note(f"{credit.with_address(credit.CREDIT)} {open_meteo.terms()}")
    out_files.write_table(out, track.by_lead, simulated, counted=_if_narrowed(track.counted))
    result = {
        "dataset": record.dataset.label,
        "simulated": simulated,
        "model": settings.model,
        "min_acres": track.counted.min_acres,
        "cause": track.counted.cause,
        "past_runs": track.replayed and vars(track.replayed),
        "days_issued": track.days_issued,
        "record_end": track.record_end,
        "by_lead": track.by_lead.to_dict("records"),
        "notes": track.problems,
    }
    sentence = f"SIMULATED DATA. {track.sentence}" if simulated else track.sentence
    output.show(result, as_json, sentence, track.by_lead)
