"""The command that writes the briefing."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

from typer import Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli.options import Json, ModelFlags, ReadFlags, StudyFlags, with_groups
from wildfire_engine.cli.outlook import OnOutlook, OutlookFlags
from wildfire_engine.cli.scenarios import When, read_scenario
from wildfire_engine.cli.where import Where, described


def _check_names(given: list[str] | None, known: Collection[str], kind: str) -> None:
    for name in given or ():
        if name not in known:
            raise WildfireError(f"There is no {kind} {name!r}. Choose from {', '.join(known)}.")


@with_groups
def report(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    ahead: OutlookFlags,
    outlook: OnOutlook = False,
    out: Annotated[Path, Option(help="The file to write: .html, .pdf or .pptx.")] = Path(
        "briefing.html"
    ),
    title: Annotated[str, Option(help="Default: the fires, the area and the period.")] = "",
    notes: Annotated[str, Option(help="Your own words, shown after the opening.")] = "",
    where: Where = None,
    when: When = None,
    scenario: Annotated[list[Path] | None, Option(help="A scenario file. Repeatable.")] = None,
    plan: Annotated[
        list[str] | None,
        Option(
            help="Add hardening or shutoffs, on example figures. Repeatable. A scenario that was "
            "saved with your own figures brings its plans."
        ),
    ] = None,
    without: Annotated[
        list[str] | None,
        Option(help="Leave out map, places, circuits, scenarios or trust. Repeatable."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the briefing as HTML, a PDF or slides.

    None of them needs a browser or a network.
    """
    from wildfire_engine.base.files import write_file
    from wildfire_engine.cli import output
    from wildfire_engine.figures.briefing import FORMS, PLANS, SECTIONS, Brief, describe, write
    from wildfire_engine.study.territory import Territory
    from wildfire_engine.whatif.scenario import parse_days

    if out.suffix.lower() not in FORMS:
        raise WildfireError("The briefing's file must end in .html, .pdf or .pptx.")
    _check_names(without, SECTIONS, "section")
    _check_names(plan, PLANS, "plan")
    settings = model.settings()
    brief = Brief(
        title=title,
        notes=notes,
        territory=Territory.of(where, reading.options()),
        period=parse_days(when) if when else None,
        scenarios=tuple(map(read_scenario, scenario or ())),
        sections=tuple(name for name in SECTIONS if name not in (without or ())),
        plans=tuple(name for name in PLANS if name in (plan or ())),
    )
    setup = ahead.setup(study, reading, settings, wanted=outlook)
    about = output.described(setup) | described(brief.territory, setup.study)
    briefing = describe(setup, settings, brief)
    written = write(briefing, out.suffix)
    write_file(out, written.content)
    notices = [*briefing.left_out, *written.notices]
    for notice in notices:
        output.note(notice)
    size = len(written.content)
    result = about | {"file": str(out), "bytes": size, "notices": notices}
    output.show(result, as_json, f"Wrote {out} ({size / 1e6:.1f} MB).")
