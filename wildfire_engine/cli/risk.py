"""Commands that fit, forecast and score."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli.options import Json, ModelFlags, Out, ReadFlags, StudyFlags, with_groups


@with_groups
def fit(study: StudyFlags, model: ModelFlags, reading: ReadFlags, as_json: Json = False) -> None:
    """Fit a model, and print what it learnt."""
    from wildfire_engine import api
    from wildfire_engine.cli import output

    settings, setup = model.settings(), study.setup(reading)
    about, learnt = output.described(setup), api.fit(setup.study, settings.build())
    output.show(
        {"model": settings.model, **about, **learnt},
        as_json,
        *(f"{name}: {value}" for name, value in learnt.items() if name != "gamma"),
        *(f"gamma[{name}]: {weight:.4f}" for name, weight in learnt["gamma"].items()),
    )


@with_groups
def forecast(
    study: StudyFlags, model: ModelFlags, reading: ReadFlags, out: Out = None, as_json: Json = False
) -> None:
    """The chance of an ignition in each cell on each day."""
    from wildfire_engine import cache
    from wildfire_engine.base.text import amount
    from wildfire_engine.cli import output
    from wildfire_engine.risk.counts import expected_count

    output.check_out(out)
    settings, setup = model.settings(), study.setup(reading)
    about, grid = output.described(setup), setup.study.grid
    result = cache.forecast(setup.study, settings.build())
    if out:
        output.write_table(out, result.to_frame(grid), setup.study.simulated, grid)
    dispersion = cache.fitted(setup.study, settings.build()).dispersion
    due = expected_count(result.rate.sum(axis=1), dispersion)
    output.show(
        about
        | {"model": settings.model, "expected": vars(due), "floored_cell_days": result.floored},
        as_json,
        f"Expected ignitions {result.period.phrase}: {amount(due.mean)} "
        f"(90% interval {due.low:,} to {due.high:,}).",
        *([] if out else ["--out FILE writes every cell and day."]),
    )


@with_groups
def evaluate(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    budget: Annotated[float | None, Option(help="Alert on this many cells a day.")] = None,
    cost_ratio: Annotated[float | None, Option(help="A missed fire, in alert-days.")] = None,
    screening: Annotated[bool, Option(help="Algorithm 3's screening questions.")] = True,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """The scoreboard: every model, or --model beside climatology."""
    from wildfire_engine import cache
    from wildfire_engine.cli import output
    from wildfire_engine.evaluation.policies import Budget, CostRatio, DynamicThreshold, Policy
    from wildfire_engine.evaluation.scores import LABELS
    from wildfire_engine.risk.registry import MODELS

    output.check_out(out)
    if budget is not None and cost_ratio is not None:
        raise WildfireError("Give --budget or --cost-ratio, not both.")
    policy: Policy = DynamicThreshold(screening=screening)
    if budget is not None:
        policy = Budget(budget)
    elif cost_ratio is not None:
        policy = CostRatio(cost_ratio)
    settings, setup = model.settings(), study.setup(reading)
    about, chosen = output.described(setup), settings.build()
    names = list(dict.fromkeys([settings.model, "climatology"] if model.model else MODELS))
    board = cache.scoreboard(setup.study, settings, policy, names)
    table, fit = board.to_frame(), cache.skill(setup.study, chosen).goodness
    output.write_table(out, table, setup.study.simulated)
    result = about | {
        "verdict": board.verdict,
        "scored_end": board.period.end,
        "models": {name: board.entries[name].numbers() for name in board.ranked},
        "left_out": board.left_out,
        "model": settings.model,
        "goodness_of_fit": fit.summary(),
    }
    lines = [
        board.verdict,
        table[["model", *LABELS, "per_cell_f1"]].rename(
            columns=LABELS | {"per_cell_f1": "Per-cell F1"}
        ),
        *(f"Left out, {name}: {why}" for name, why in board.left_out.items()),
    ]
    if setup.study.marks.weather and not setup.settings.weather_lag:
        lagged = cache.with_yesterdays_weather(setup, chosen).scores
        result["yesterdays_weather"] = {name: lagged[name] for name in lagged.samples}
        lines.append(
            "Each day's observed weather stands in for a weather forecast. With the day before's, "
            f"{chosen.label} scores {lagged['bits_per_fire']:+.2f} bits a fire."
        )
    try:
        years = cache.backtest([setup], {settings.model: chosen})
        result["backtest"] = years.to_dict("records")
        lines += ["Rolling backtest:", years.filter(["year", "fires", "bits_per_fire", "auc"])]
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
    """Score each year with a model trained on the years before it."""
    from wildfire_engine import cache
    from wildfire_engine.cli import output

    output.check_out(out)
    settings, setup = model.settings(), study.setup(reading)
    models = {name: settings.build(name) for name in [settings.model, *(also_model or ())]}
    setups = [
        replace(setup, settings=replace(setup.settings, region=region, cell_size=size))
        for region in [setup.settings.region, *(also_region or ())]
        for size in [setup.settings.cell_size, *(also_cell_size or ())]
    ]
    about, table = output.described(setup), cache.backtest(setups, models, scheduler)
    output.write_table(out, table, setup.study.simulated)
    shown = ["region", "cell_size", "year", "model", "fires", "bits_per_fire", "auc", "problem"]
    output.show(about | {"backtest": table.to_dict("records")}, as_json, table.filter(shown))


@with_groups
def magnitude(
    study: StudyFlags,
    reading: ReadFlags,
    confidence: Annotated[float, Option(help="How often a set should hold the true class.")] = 0.9,
    per_class: Annotated[bool, Option("--per-class", help="Cover large fires too.")] = False,
    method: Annotated[str, Option(metavar="eraps|sraps")] = "eraps",
    classifier: Annotated[str, Option(metavar="random-forest|neural-network")] = "random-forest",
    batch_size: Annotated[int, Option(help="Fires that slide ERAPS's window at a time.")] = 10,
    model: Annotated[str | None, Option(help="Accepted, though sizes use no risk model.")] = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """A set of size classes for each fire of the test period."""
    from wildfire_engine import cache
    from wildfire_engine.cli import output
    from wildfire_engine.magnitude.conformal import SizeModel
    from wildfire_engine.magnitude.sets import check_confidence

    output.check_out(out)
    check_confidence(confidence)
    chosen, setup = SizeModel(method, classifier, batch_size), study.setup(reading)
    about, sizes = output.described(setup), cache.size_forecast(setup.study, chosen)
    sets = sizes.sets(confidence, per_class=per_class)
    output.write_table(out, sizes.to_frame(confidence, per_class=per_class), setup.study.simulated)
    result = {
        "confidence_level": confidence,
        "per_class": per_class,
        "fires": len(sets.label),
        "coverage": sets.coverage,
        "mean_set_size": sets.mean_size,
        "by_class": sets.by_class().to_dict("records"),
    }
    output.show(about | result, as_json, sets.sentence(confidence), sets.by_class())
