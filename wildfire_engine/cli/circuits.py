"""Commands for circuits: their risk, and the two plans."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from wildfire_engine.base.files import write_file
from wildfire_engine.base.text import amount, count
from wildfire_engine.base.units import Units
from wildfire_engine.cli.options import Json, ModelFlags, Out, ReadFlags, StudyFlags, with_groups
from wildfire_engine.cli.outlook import OnOutlook, OutlookFlags
from wildfire_engine.cli.plan_flags import Avoid, HardeningFlags, Saved, ShutoffFlags, planning
from wildfire_engine.cli.where import Where, described

if TYPE_CHECKING:
    import pandas as pd

    from wildfire_engine.catalog.settings import Setup
    from wildfire_engine.study.study import Study
    from wildfire_engine.study.territory import Territory

TOP = 10
# Three decimals would print a week's large fires as nothing.
SMALL_FIGURES = ("expected", "per_100_km", "large_fires", "ignitions")


def described_with_circuits(setup: "Setup", territory: "Territory | None" = None) -> dict[str, Any]:
    """Describe the study, territory and circuits to the user, and return the same for JSON."""
    from wildfire_engine import results
    from wildfire_engine.cli import output
    from wildfire_engine.power_lines import account, sharing
    from wildfire_engine.study.territory import Territory

    study, territory = setup.study, territory or Territory()
    given, network = sharing.circuits_of(study), results.network(study, territory)
    about = output.described(setup) | described(territory, study)
    notes, report = account.notes(given, network), given.report
    for text in notes:
        output.note(f"  {text}")
    tally = {
        "rows_read": report.rows_read,
        "rows_kept": report.rows_kept,
        **{outcome: report.reasons(outcome) for outcome in ("dropped", "repaired")},
        "outside_region": len(given) - len(network.whole),
    }
    return about | {
        "notes": [*about["notes"], *notes],
        "fires_counted": study.counted.many,
        "circuits": len(network),
        "report": tally,
    }


def _write(path: Path | None, frame: "pd.DataFrame", study: "Study") -> None:
    from wildfire_engine.cli import output
    from wildfire_engine.figures.circuit_files import circuit_bytes

    if path:
        write_file(path, circuit_bytes(frame, path.suffix, study))
        output.note(f"Wrote {count(len(frame), 'row')} to {path}.")


def _printable(frame: "pd.DataFrame", names: str = "circuit") -> "pd.DataFrame":
    """Replace the control characters in a column of names, which could steer a terminal."""
    plain = frame[names].astype("str").str.replace(r"[\x00-\x1f\x7f-\x9f]", " ", regex=True)
    return frame.assign(**{names: plain})


@with_groups
def circuits(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    ahead: OutlookFlags,
    outlook: OnOutlook = False,
    where: Where = None,
    out: Out = None,
    ranking: Annotated[Path | None, Option(help="A file with each circuit's totals.")] = None,
    dropped: Annotated[
        Path | None, Option(help="A .csv for the rows dropped, repaired or outside the region.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Forecast the chance of a fire on each circuit each day.

    It counts every ignition, or with --min-acres only the larger fires.

    The California records bring PG&E's circuits, and --circuits takes your own.
    """
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.figures.circuit_files import daily_parts, with_miles
    from wildfire_engine.figures.circuit_words import Scope
    from wildfire_engine.figures.circuits import ranking_finding
    from wildfire_engine.power_lines import account, sharing
    from wildfire_engine.study.territory import Territory

    for path in (out, ranking, dropped):
        out_files.check_out(path)
    settings, territory = model.settings(), Territory.of(where, reading.options())
    setup, chosen = ahead.setup(study, reading, settings, wanted=outlook), settings.build()
    about, opened = described_with_circuits(setup, territory), setup.study
    risk = results.circuit_risk(opened, chosen, territory)
    ranked = results.circuit_ranking(opened, chosen, risk.period, territory)
    if out:
        write_file(out, daily_parts(risk, out.suffix, opened))
        output.note(f"Wrote {count(len(risk.period) * len(ranked), 'row')} to {out}.")
    _write(ranking, ranked, opened)
    out_files.write_table(dropped, account.entries(sharing.circuits_of(opened), risk.network))
    meaning = " ".join([account.meaning(risk, opened.counted), *account.about_causes(opened)])
    top = _printable(ranked.head(TOP)).drop(columns="place")
    result = {
        "model": settings.model,
        "expected": float(risk.expected.sum()),
        "left_over": risk.left_over,
        "meaning": meaning,
        "top": with_miles(ranked.head(TOP)).to_dict("records"),
    }
    output.show(
        about | result,
        as_json,
        ranking_finding(_printable(ranked), risk.period, Scope.of(opened, risk.network)),
        meaning,
        top.assign(**{name: top[name].map(amount) for name in top if name in SMALL_FIGURES}),
    )


@with_groups
def harden(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    costs: HardeningFlags,
    avoid: Avoid = None,
    where: Where = None,
    scenario: Saved = None,
    out: Out = None,
    curve: Annotated[
        Path | None, Option(help="A file of every candidate, with the budget that reaches it.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Choose the circuits to harden within a budget.

    The plan takes those whose hardening avoids the most fires, or the most loss.
    """
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.figures.circuit_files import with_miles
    from wildfire_engine.figures.circuit_plans import hardening_report
    from wildfire_engine.power_lines.plans import SUPPORT
    from wildfire_engine.study.territory import Territory

    for path in (out, curve):
        out_files.check_out(path)
    flags = study, model, reading, OutlookFlags()
    territory = Territory.of(where, reading.options())
    setup, chosen, settings = planning(flags, False, scenario, avoid=avoid, **costs.figures())
    about, opened = described_with_circuits(setup, territory), setup.study
    plan, units = (
        results.hardening(opened, chosen, settings, territory),
        Units(opened.grid.in_united_states),
    )
    report = hardening_report(opened, chosen, settings, units, territory)
    _write(out, plan.chosen, opened)
    _write(curve, plan.against_budget, opened)
    result = {
        "settings": asdict(settings) | {"currency": settings.money_in},
        "spent": plan.spent,
        "avoided_a_year": plan.avoided,
        "expected_a_year": plan.expected,
        "loss_avoided_a_year": plan.loss_avoided,
        "expected_loss_a_year": plan.expected_loss,
        "chosen": with_miles(plan.chosen).to_dict("records"),
        "cautions": report.cautions,
    }
    output.show(
        about | result,
        as_json,
        report.finding,
        _printable(report.table.head(TOP), "Circuit").drop(columns="Place"),
        *report.small_print,
        SUPPORT,
    )


@with_groups
def shutoffs(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    ahead: OutlookFlags,
    limits: ShutoffFlags,
    outlook: OnOutlook = False,
    avoid: Avoid = None,
    where: Where = None,
    scenario: Saved = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Choose the circuits to switch off in fire weather.

    The plan stays within a year's limits on the days without power.
    """
    from wildfire_engine import results
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.figures import circuit_shutoffs as figures
    from wildfire_engine.figures.circuit_calendar import calendar_text
    from wildfire_engine.figures.circuit_plans import scope_of, shutoff_report
    from wildfire_engine.power_lines.plans import SUPPORT
    from wildfire_engine.study.territory import Territory

    out_files.check_out(out)
    flags, territory = (study, model, reading, ahead), Territory.of(where, reading.options())
    setup, chosen, settings = planning(flags, outlook, scenario, avoid=avoid, **vars(limits))
    about, opened = described_with_circuits(setup, territory), setup.study
    plan = results.shutoffs(opened, chosen, settings, territory)
    replay = results.shutoff_replay(opened, chosen, settings, territory)
    years = results.shutoff_comparisons(opened, chosen, territory)
    units = Units(opened.grid.in_united_states)
    report = shutoff_report(opened, chosen, settings, units, territory)
    real = figures.about_real_shutoffs(years, scope_of(opened, settings, territory))
    cautions = [*(text for text in report.cautions if text not in real), *real]
    _write(out, plan.days, opened)
    by_day = plan.by_day.assign(date=lambda days: days["date"].dt.date)
    result = {
        "settings": asdict(settings),
        "threshold": plan.threshold,
        "circuit_days": len(plan.days),
        "customer_days": plan.spent,
        "spent_before": plan.spent_before,
        "kept_back": plan.kept_back,
        "avoided": plan.avoided,
        "expected": plan.expected,
        "loss_avoided": plan.loss_avoided,
        "expected_loss": plan.expected_loss,
        "by_day": by_day.to_dict("records"),
        "replay": replay and {name: tally._asdict() for name, tally in replay.sides.items()},
        "real_shutoffs": {str(year.period): year.real._asdict() for year in years if year.real},
        "cautions": cautions,
    }
    output.show(
        about | result,
        as_json,
        report.finding,
        *calendar_text(plan),
        _printable(report.table.head(TOP), "Circuit").drop(columns="Place"),
        *filter(None, [report.replay, report.terms, *cautions]),
        SUPPORT,
    )
