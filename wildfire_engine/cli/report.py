"""The command that writes the briefing."""

from pathlib import Path
from typing import Annotated

from typer import Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli.options import Json, ModelFlags, ReadFlags, StudyFlags, with_groups
from wildfire_engine.cli.outlook import OnOutlook, OutlookFlags
from wildfire_engine.cli.scenarios import When, Where, _area, _period, read_scenario


@with_groups
def report(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    ahead: OutlookFlags,
    outlook: OnOutlook = False,
    out: Annotated[Path, Option(help="The HTML file to write.")] = Path("briefing.html"),
    title: Annotated[str, Option(help="Default: the area and the period.")] = "",
    notes: Annotated[str, Option(help="Your own words, shown under the findings.")] = "",
    where: Where = None,
    when: When = None,
    scenario: Annotated[list[Path] | None, Option(help="A scenario file. Repeatable.")] = None,
    without: Annotated[
        list[str] | None,
        Option(help="Leave out map, places, circuits, scenarios or trust. Repeatable."),
    ] = None,
    as_json: Json = False,
) -> None:
    """The briefing: one HTML file that opens with no network."""
    from wildfire_engine.base.files import write_file
    from wildfire_engine.cli import output
    from wildfire_engine.figures.briefing import SECTIONS, Brief, briefing_html
    from wildfire_engine.whatif.scenario import Area

    if out.suffix.lower() not in (".html", ".htm"):
        raise WildfireError("The briefing's file must end in .html.")
    if unknown := set(without or ()) - set(SECTIONS):
        raise WildfireError(
            f"There is no section {unknown.pop()!r}. Choose from {', '.join(SECTIONS)}."
        )
    settings = model.settings()
    brief = Brief(
        title=title,
        notes=notes,
        area=_area(where) if where else Area(),
        period=_period(when) if when else None,
        scenarios=tuple(map(read_scenario, scenario or ())),
        sections=tuple(name for name in SECTIONS if name not in (without or ())),
    )
    setup = ahead.setup(study, reading, settings, wanted=outlook)
    about, content = output.described(setup), briefing_html(setup, settings, brief).encode()
    write_file(out, content)
    result = about | {"file": str(out), "bytes": len(content)}
    output.show(result, as_json, f"Wrote {out} ({len(content) / 1e6:.1f} MB).")
