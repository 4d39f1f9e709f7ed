"""Commands that ask "what if?" and write the briefing."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from wildfire_engine.cli.options import (
    Json,
    ModelFlags,
    Out,
    ReadFlags,
    StudyFlags,
    pairs,
    with_groups,
)
from wildfire_engine.cli.outlook import OnOutlook, OutlookFlags

if TYPE_CHECKING:
    from wildfire_engine.base.period import Period
    from wildfire_engine.catalog.scenarios import SavedScenario
    from wildfire_engine.whatif.scenario import Area, Edit

Where = Annotated[
    str | None, Option(metavar="KIND=A;B", help="Such as county=Butte, tier=3 or cells=4;5.")
]
When = Annotated[str | None, Option(metavar="DAY[:DAY]", help="Default: the whole forecast.")]
Edits = list[str] | None


def _area(text: str) -> "Area":
    from wildfire_engine.whatif.scenario import Area

    ((kind, names),) = pairs("--where", [text])
    return Area(kind, tuple(filter(None, map(str.strip, names.split(";")))))


def _period(text: str) -> "Period":
    from wildfire_engine.base.period import Period, parse_day

    first, _, last = text.partition(":")
    return Period(parse_day(first), parse_day(last or first))


def _edits(operation: str, texts: Edits) -> list["Edit"]:
    from wildfire_engine.whatif.scenario import Edit

    def value(text: str) -> float | str:
        try:
            return float(text)
        except ValueError:
            return text

    return [Edit(mark, operation, value(text)) for mark, text in pairs(f"--{operation}", texts)]


def read_scenario(path: Path) -> "SavedScenario":
    from wildfire_engine.base.files import read_file
    from wildfire_engine.catalog.scenarios import parse_scenario

    return parse_scenario(read_file(path), path.name)


@with_groups
def what_if(
    study: StudyFlags,
    model: ModelFlags,
    reading: ReadFlags,
    ahead: OutlookFlags,
    outlook: OnOutlook = False,
    set_to: Annotated[Edits, Option("--set", metavar="MARK=VALUE", help="Applied first.")] = None,
    scale: Annotated[Edits, Option(metavar="MARK=FACTOR", help="Applied second.")] = None,
    add: Annotated[Edits, Option(metavar="MARK=AMOUNT", help="Applied last.")] = None,
    replay: Annotated[str | None, Option(metavar="DAY", help="Use that day's weather.")] = None,
    ignite: Annotated[Edits, Option(metavar="CELL=DAY", help="Add an ignition.")] = None,
    where: Where = None,
    when: When = None,
    scenario: Annotated[Path | None, Option(help="A scenario file from the dashboard.")] = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """How the risk moves when the marks are edited."""
    from wildfire_engine import cache
    from wildfire_engine.base.period import parse_day
    from wildfire_engine.cli import output
    from wildfire_engine.whatif.cautions import ASSOCIATION, cautions
    from wildfire_engine.whatif.scenario import Ignition, Scenario, cell_number

    output.check_out(out)
    saved = read_scenario(scenario) if scenario else None
    settings = model.settings(saved.model if saved else None)
    chosen = settings.build()
    setup = ahead.setup(study, reading, settings, saved.study if saved else None, wanted=outlook)
    base = saved.on_grid_of(setup.settings) if saved else Scenario()
    fires = [Ignition(cell_number(c), parse_day(d)) for c, d in pairs("--ignite", ignite)]
    asked = replace(
        base,
        edits=(*base.edits, *_edits("set", set_to), *_edits("scale", scale), *_edits("add", add)),
        area=_area(where) if where else base.area,
        period=_period(when) if when else base.period,
        replay=parse_day(replay) if replay else base.replay,
        ignitions=(*base.ignitions, *fires),
    )
    about, effect = output.described(setup), cache.effect(setup.study, chosen, asked)
    if out:
        output.write_table(out, effect.to_frame(), setup.study.simulated, setup.study.grid)
    warnings = cautions(setup.study, chosen, effect)
    counts = {
        name: pair and {"before": vars(pair[0]), "after": vars(pair[1])}
        for name, pair in (("ignitions", effect.ignitions), ("large_fires", effect.large_fires))
    }
    result = about | {"sentence": effect.sentence, **counts, "cautions": warnings}
    output.show(result, as_json, effect.sentence, *warnings, ASSOCIATION)
