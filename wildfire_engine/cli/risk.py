"""Commands that fit and forecast."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from wildfire_engine.cli.alert_flags import AlertFlags
from wildfire_engine.cli.options import Json, ModelFlags, Out, ReadFlags, StudyFlags, with_groups
from wildfire_engine.cli.where import Where, described

if TYPE_CHECKING:
    import pandas as pd

    from wildfire_engine.catalog.settings import Setup
    from wildfire_engine.study.study import Study
    from wildfire_engine.study.territory import Territory

TableOrMap = Annotated[
    Path | None,
    Option(help="A .csv, .parquet, .geojson or .gpkg table, or a .png or .svg map, to write."),
]


def _about(setup: "Setup", territory: "Territory") -> dict[str, Any]:
    """Describe the study and the territory to the user, and return the same for JSON."""
    from wildfire_engine.cli import output

    about = output.described(setup) | described(territory, setup.study)
    return about | {"fires_counted": setup.study.counted.many}


def _write(out: Path | None, table: "pd.DataFrame", study: "Study") -> None:
    """Write a table. Unless it counts all ignitions, a last column says which fires it counts."""
    from wildfire_engine.cli import out_files

    counted = study.counted if study.counted.acres or study.counted.cause else None
    out_files.write_table(out, table, study.simulated, study.grid, counted=counted)


def _in(territory: "Territory", study: "Study") -> str:
    return "" if territory.is_whole else f" in {territory.label(study)}"


@with_groups
def fit(study: StudyFlags, model: ModelFlags, reading: ReadFlags, as_json: Json = False) -> None:
    """Fit a model, and print what it learnt."""
    from wildfire_engine import api
    from wildfire_engine.cli import output

    settings, setup = model.settings(), study.setup(reading)
    about, learnt = output.described(setup), api.fit(setup.study, settings.build())
    counted = setup.study.counted.many
    output.show(
        {"model": settings.model, **about, "fires_counted": counted, **learnt},
        as_json,
        f"fires_counted: {counted}",
        *(f"{name}: {value}" for name, value in learnt.items() if name != "gamma"),
        *(f"gamma[{name}]: {weight:.4f}" for name, weight in learnt["gamma"].items()),
    )


@with_groups
def forecast(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    where: Where = None,
    out: TableOrMap = None,
    as_json: Json = False,
) -> None:
    """Forecast the chance of a fire in each cell each day."""
    from wildfire_engine import results
    from wildfire_engine.base.text import amount
    from wildfire_engine.base.units import Units
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.study.territory import Territory

    out_files.check_out(out, pictures=True)
    territory = Territory.of(where, reading.options())
    settings, setup = model.settings(), study.setup(reading)
    about, ours, chosen = _about(setup, territory), setup.study, settings.build()
    result, inside = results.forecast(ours, chosen), territory.cells(ours)
    if out_files.is_picture(out):
        from wildfire_engine.figures import maps, pictures, risk

        title, place = risk.question(ours.counted), territory.label(ours)
        caption = pictures.Caption.of(ours, title, model=chosen.label, place=place)
        base = maps.study_map(ours, Units(us=ours.grid.in_united_states), territory)
        out_files.write_map(out, base, risk.average_map(ours, result, inside), caption)
    elif out:
        from wildfire_engine import api

        _write(out, api.forecast(ours, chosen, where=territory), ours)
    due = results.dispersion(ours, chosen).count(ours.grid, result.rate, inside)
    output.show(
        about
        | {"model": settings.model, "expected": vars(due), "floored_cell_days": result.floored},
        as_json,
        f"Expected {ours.counted.many}{_in(territory, ours)} {result.period.phrase}: "
        f"{amount(due.mean)} (90% interval {due.low:,} to {due.high:,}).",
        *([] if out else ["--out FILE writes every cell and day, and --out map.png draws them."]),
    )


@with_groups
def totals(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    by: Annotated[str, Option(metavar="county|month|week|day|all")] = "all",
    confidence: Annotated[float, Option(help="How often a range should hold the count.")] = 0.9,
    where: Where = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Add up the expected fires, with a range for each total.

    The fires that were reported stand beside them.
    """
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.evaluation.totals import ranges_held
    from wildfire_engine.study.territory import Territory

    out_files.check_out(out)
    territory = Territory.of(where, reading.options())
    settings, setup = model.settings(), study.setup(reading)
    about, ours = _about(setup, territory), setup.study
    table = results.totals(ours, settings.build(), by, confidence, territory)
    _write(out, table, ours)
    held, checked = ranges_held(table)
    result = {"model": settings.model, "by": by, "confidence_level": confidence}
    result |= {"held": held, "checked": checked, "totals": table.to_dict("records")}
    heading = f"Totals of {ours.counted.many} in {territory.label(ours)} {ours.test.phrase}:"
    verdict = f"The {100 * confidence:g}% range held the count in {held:,} of {checked:,}."
    output.show(about | result, as_json, heading, table, *([verdict] if checked else []))


@with_groups
def alerts(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    alerting: AlertFlags,
    where: Where = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """List each cell and day that gets an alert."""
    from wildfire_engine import results
    from wildfire_engine.base.text import count
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.figures.risk import a_fire
    from wildfire_engine.study.territory import Territory

    out_files.check_out(out)
    territory = Territory.of(where, reading.options())
    policy, settings, setup = alerting.policy(), model.settings(), study.setup(reading)
    about, ours, chosen = _about(setup, territory), setup.study, settings.build()
    raised = results.alerts(ours, chosen, policy).within(territory.cells(ours))
    table = raised.to_frame(ours, results.forecast(ours, chosen))
    _write(out, table, ours)
    result = about | {"model": settings.model, "setting": raised.setting, "alerts": len(table)}
    lines = [
        f"{count(len(table), 'alert')} for {ours.counted.many}{_in(territory, ours)} "
        f"{raised.period.phrase}. {raised.setting}"
    ]
    if ours.scored:
        skill = results.alert_skill(ours, chosen, policy, territory)
        caught, fires = (int(skill.cells[name].sum()) for name in ("hits", "fires"))
        result |= {"fires_caught": caught, "fire_days": fires}
        result |= {name: skill.scores[name] for name in skill.scores.samples}
        lines.append(
            f"They caught {caught:,} of {count(fires, 'cell-day')} with {a_fire(ours.counted)}."
        )
    output.show(result, as_json, *lines)


@with_groups
def magnitude(
    study: StudyFlags,
    reading: ReadFlags,
    confidence: Annotated[float, Option(help="How often a set should hold the true class.")] = 0.9,
    per_class: Annotated[bool, Option("--per-class", help="Cover large fires too.")] = False,
    method: Annotated[str, Option(metavar="eraps|sraps")] = "eraps",
    classifier: Annotated[
        str,
        Option(
            metavar="random-forest|neural-network|ordinal",
            help="The paper's forest or network, or ordered classes that agree with the chances "
            "of 10 and 100 acres.",
        ),
    ] = "random-forest",
    batch_size: Annotated[int, Option(help="Fires that slide ERAPS's window at a time.")] = 10,
    model: Annotated[str | None, Option(help="Accepted, though sizes use no risk model.")] = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Predict a set of size classes for each fire.

    Every fire of the test period gets one, whatever its size.
    """
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.magnitude.conformal import SizeModel
    from wildfire_engine.magnitude.sets import check_confidence

    out_files.check_out(out)
    check_confidence(confidence)
    chosen, setup = SizeModel(method, classifier, batch_size), study.setup(reading)
    about, sizes = output.described(setup), results.size_forecast(setup.study.ignitions, chosen)
    sets = sizes.sets(confidence, per_class=per_class)
    out_files.write_table(
        out, sizes.to_frame(confidence, per_class=per_class), setup.study.simulated
    )
    result = {
        "classifier": classifier,
        "confidence_level": confidence,
        "per_class": per_class,
        "fires": len(sets.label),
        "coverage": sets.coverage,
        "mean_set_size": sets.mean_size,
        "by_class": sets.by_class().to_dict("records"),
    }
    output.show(about | result, as_json, sets.sentence(confidence), sets.by_class())
