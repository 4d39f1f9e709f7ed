"""The findings of saved scenarios. Each is run on the briefing's own study and model."""

from dataclasses import replace

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import amount
from wildfire_engine.catalog.scenarios import SavedScenario
from wildfire_engine.figures import scenario
from wildfire_engine.figures.briefing.description import Finding, Picture
from wildfire_engine.figures.briefing.facts import Facts
from wildfire_engine.whatif.cautions import ASSOCIATION, cautions
from wildfire_engine.whatif.limits import possible_part

# With more scenarios than this, each shows only its map of change, so that the file stays small.
MOST_WITH_THREE_MAPS = 3


def _finding(facts: Facts, saved: SavedScenario) -> Finding:
    study, model, units = facts.study, facts.model, facts.units
    whole, impossible = possible_part(study, saved.on_grid_of(facts.setup.pinned()), units)
    if not (area := whole.area.within(facts.brief.territory, study)):
        raise WildfireError(f"It changes no place in {facts.place}.")
    effect = results.effect(study, model, replace(whole, area=area))
    views = scenario.effect_maps(study, effect)
    if len(facts.brief.scenarios) > MOST_WITH_THREE_MAPS:
        views = {"Change": views["Change"]}
    before, after = effect.counts
    beside = ""
    if effect.beside:
        counted, (was, now) = effect.beside
        beside = f"Expected {counted.many} go from {amount(was.mean)} to {amount(now.mean)}."
    return Finding(
        f"What if: {saved.name}",
        effect.in_words(units),
        (
            f"The likely count is {before.likely} as it was, and {after.likely} in the scenario.",
            beside,
            *impossible,
            *cautions(study, model, effect, units),
        ),
        tuple(Picture(view, label) for label, view in views.items()),
        method=ASSOCIATION,
    ).with_short_title()


def scenario_findings(facts: Facts) -> tuple[list[Finding], list[str]]:
    """Return the scenarios' findings, and the reason for each that does not fit this study."""
    findings, left_out = [], []
    for saved in facts.brief.scenarios if "scenarios" in facts.brief.sections else ():
        try:
            findings.append(_finding(facts, saved))
        except WildfireError as error:
            left_out.append(f"The scenario “{saved.name}” is left out. {error}")
    return findings, left_out
