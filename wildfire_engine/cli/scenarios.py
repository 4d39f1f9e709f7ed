"""The command that asks "what if?"."""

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
from wildfire_engine.cli.where import Where, described

if TYPE_CHECKING:
    from wildfire_engine.catalog.scenarios import SavedScenario
    from wildfire_engine.study.study import Study
    from wildfire_engine.whatif.effect import Effect
    from wildfire_engine.whatif.scenario import Edit

When = Annotated[str | None, Option(metavar="DAY[:DAY]", help="Default: the whole forecast.")]
Edits = list[str] | None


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


def _write_maps(path: Path, study: "Study", model: str, effect: "Effect") -> None:
    """Write a picture of three maps side by side: before, after and the change."""
    from wildfire_engine.base.units import METRIC
    from wildfire_engine.cli import out_files
    from wildfire_engine.figures import maps, pictures, scenario
    from wildfire_engine.study.territory import Territory

    # An added ignition moves the cells around its area too, so the map does not fade them.
    territory = Territory() if effect.scenario.ignitions else effect.scenario.area.territory
    caption = pictures.Caption.of(
        study,
        scenario.map_title(effect, METRIC),
        model=model,
        period=scenario.mapped_days(effect),
        place=f"{effect.place}: {scenario.moving(effect.counts)} expected",
    )
    base = maps.study_map(study, METRIC, territory)
    out_files.write_map(path, base, scenario.effect_maps(study, effect), caption)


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
    """Show how the risk moves when conditions change.

    The options edit the marks, such as temperature and wind, or add an ignition. --out also takes
    .png and .svg, for maps of the change.
    """
    from wildfire_engine import results
    from wildfire_engine.base.period import parse_day
    from wildfire_engine.cli import out_files, output
    from wildfire_engine.study.areas import cell_number
    from wildfire_engine.study.territory import Territory
    from wildfire_engine.whatif.cautions import ASSOCIATION, cautions
    from wildfire_engine.whatif.limits import possible_part
    from wildfire_engine.whatif.scenario import Area, Ignition, Scenario, parse_days

    out_files.check_out(out, pictures=True)
    saved = read_scenario(scenario) if scenario else None
    territory = Territory.of(where, reading.options())
    settings = model.settings(saved.model if saved else None)
    chosen = settings.build()
    setup = ahead.setup(study, reading, settings, saved.study if saved else None, wanted=outlook)
    base = saved.on_grid_of(setup.settings) if saved else Scenario()
    base = replace(
        base,
        area=Area.of(territory) if where else base.area,
        period=parse_days(when) if when else base.period,
    )
    # A file from an earlier release still opens. An impossible edit in a flag is refused below.
    base, left_out = possible_part(setup.study, base)
    fires = [Ignition(cell_number(c), parse_day(d)) for c, d in pairs("--ignite", ignite)]
    asked = replace(
        base,
        edits=(*base.edits, *_edits("set", set_to), *_edits("scale", scale), *_edits("add", add)),
        replay=parse_day(replay) if replay else base.replay,
        ignitions=(*base.ignitions, *fires),
    )
    about = output.described(setup)
    about |= described(territory if where else asked.area.territory, setup.study)
    effect = results.effect(setup.study, chosen, asked)
    if out_files.is_picture(out):
        _write_maps(out, setup.study, chosen.label, effect)
    elif out:
        own = setup.study
        out_files.write_table(out, effect.to_frame(), own.simulated, own.grid, own.counted)
    warnings = [*left_out, *cautions(setup.study, chosen, effect)]
    pairs_of_counts = {
        "counted": effect.counts,
        "ignitions": effect.ignitions,
        "large_fires": effect.large_fires,
    }
    counts = {
        name: pair and {"before": vars(pair[0]), "after": vars(pair[1])}
        for name, pair in pairs_of_counts.items()
    }
    about |= {"fires_counted": setup.study.counted.many}
    result = about | {"sentence": effect.sentence, **counts, "cautions": warnings}
    output.show(result, as_json, effect.sentence, *warnings, ASSOCIATION)
