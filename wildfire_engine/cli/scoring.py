"""Commands that judge the forecasts."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli.alert_flags import AlertFlags
from wildfire_engine.cli.options import Json, ModelFlags, Out, ReadFlags, StudyFlags, with_groups
from wildfire_engine.cli.where import Where, described

BACKTEST_COLUMNS = [
    "year",
    "fires",
    "bits_per_fire",
    "bits_over_best_calendar",
    "best_calendar",
    "auc",
]


@with_groups
def evaluate(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    alerting: AlertFlags,
    where: Where = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Score the models on the fires of the test period.

    With --model, only that model is scored, beside the calendars.
    """
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.evaluation.scores import LABELS
    from wildfire_engine.risk.registry import CALENDARS, MODELS
    from wildfire_engine.study.territory import Territory

    out_files.check_out(out)
    policy, settings, setup = alerting.policy(), model.settings(), study.setup(reading)
    territory, chosen = Territory.of(where, reading.options()), settings.build()
    about = output.described(setup) | described(territory, setup.study)
    names = list(dict.fromkeys([settings.model, *CALENDARS] if model.model else MODELS))
    board = results.scoreboard(setup.study, settings, policy, names, territory, model.model)
    judged = board.judged
    assert judged
    table, fit = board.to_frame(), results.skill(setup.study, chosen, territory).goodness
    months = results.scored_months(setup.study, chosen, territory).rename(columns={"name": "month"})
    out_files.write_table(out, table, setup.study.simulated, counted=setup.study.counted)
    result = about | {
        "verdict": board.verdict,
        "best_calendar": judged.rival,
        "lead_over_best_calendar": vars(judged.lead),
        "best_rival": next(iter(board.ranked[1:]), None),
        "lead": {score: vars(lead) for score, lead in board.leads().items()},
        "scored_end": board.period.end,
        "models": {name: board.entries[name].numbers() for name in board.ranked},
        "left_out": board.left_out,
        "model": settings.model,
        "goodness_of_fit": fit.summary() | {"monthly": months.to_dict("records")},
    }
    lines = [
        board.verdict,
        table[["model", *LABELS, "per_cell_f1"]].rename(
            columns=LABELS | {"per_cell_f1": "Per-cell F1"}
        ),
        *board.remarks,
        *(f"Left out, {name}: {why}" for name, why in board.left_out.items()),
    ]
    if setup.study.marks.weather and not setup.settings.weather_lag:
        lagged = results.with_yesterdays_weather(setup, chosen, territory).scores
        result["yesterdays_weather"] = {name: lagged[name] for name in lagged.samples}
        lines.append(
            "Each day's observed weather stands in for a weather forecast. With the day before's, "
            f"{chosen.label} scores {lagged['bits_per_fire']:+.2f} bits a fire over climatology."
        )
    try:
        years = results.backtest([setup], {settings.model: chosen}, where=territory)
        result["backtest"] = years.to_dict("records")
        lines += ["Rolling backtest:", years.filter(BACKTEST_COLUMNS)]
    except WildfireError as error:
        result["backtest"] = []
        output.note(str(error))
    output.show(result, as_json, *lines)


@with_groups
def backtest(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    also_model: Annotated[list[str] | None, Option(help="Another model. Repeatable.")] = None,
    also_region: Annotated[list[str] | None, Option(help="Another region. Repeatable.")] = None,
    also_cell_size: Annotated[list[float] | None, Option(help="Another size. Repeatable.")] = None,
    scheduler: Annotated[str | None, Option(help="A Dask scheduler's address, or local.")] = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Score each year, training on the years before it."""
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output

    out_files.check_out(out)
    settings, setup = model.settings(), study.setup(reading)
    models = {name: settings.build(name) for name in [settings.model, *(also_model or ())]}
    setups = [
        replace(setup, settings=replace(setup.settings, region=region, cell_size=size))
        for region in [setup.settings.region, *(also_region or ())]
        for size in [setup.settings.cell_size, *(also_cell_size or ())]
    ]
    about, table = output.described(setup), results.backtest(setups, models, scheduler)
    out_files.write_table(out, table, setup.study.simulated, counted=setup.study.counted)
    shown = ["region", "cell_size", "year", "model", *BACKTEST_COLUMNS[1:], "problem"]
    output.show(about | {"backtest": table.to_dict("records")}, as_json, table.filter(shown))


@with_groups
def reproduce(out: Out = None, as_json: Json = False) -> None:
    """Run the paper's experiments, and compare the figures."""
    from wildfire_engine import reproduction
    from wildfire_engine.cli import out_files, output

    out_files.check_out(out)
    table = reproduction.reproduce()
    out_files.write_table(out, table)
    lines = ["F1 is given as the cells that score 0 / between / 1."]
    for experiment, rows in table.groupby("experiment", sort=False):
        lines.append(f"\n{experiment}")
        for row in rows.itertuples():
            verdict = {True: " [agrees]", False: " [differs]", None: ""}[row.agrees]
            lines += [
                f"  {row.quantity}{verdict}",
                f"    paper: {row.paper}",
                f"    ours:  {row.ours}",
            ]
    output.show({"rows": table.to_dict("records")}, as_json, *lines)
