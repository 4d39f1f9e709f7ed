"""The findings on how well the model did in testing, and on what it cannot tell."""

from dataclasses import dataclass, replace

import numpy as np

from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, capitalised
from wildfire_engine.evaluation.scores import Lead
from wildfire_engine.figures import skill
from wildfire_engine.figures.briefing.description import Finding, Picture
from wildfire_engine.figures.briefing.facts import Facts, days_with_weather
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.magnitude.sets import LARGE_LABELS
from wildfire_engine.risk.registry import CALENDARS
from wildfire_engine.study.counted import LARGE_ACRES
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

TOPIC = "How far to trust it"
CONFIDENCE_LEVEL = 0.9
# A territory with fewer fires than this is judged by the test of the whole region.
FEWEST_TO_JUDGE = 10
RIVALS = ("calibrated", "index-climatology", "gradient-boosting")


@dataclass(frozen=True)
class Trial:
    """Days and places on which a fit that had not seen them can be scored."""

    study: Study
    period: Period
    territory: Territory

    @property
    def inside(self) -> np.ndarray:
        return self.territory.cells(self.study)

    @property
    def fires(self) -> int:
        return int(self.inside[self.study.fires(self.period)[1]].sum())

    @property
    def days_with_weather(self) -> int:
        return days_with_weather(self.study, self.period, self.inside)


def _trial(facts: Facts) -> Trial | None:
    """Choose the days and places to test the model on, or None if the record is too short.

    These are the study's scored days or, if it has none, the end of its training, held out. With
    too few fires the trial widens to the whole region, and with none there to fires of every size.
    """
    study = facts.study if facts.study.scored else facts.study.for_validation()
    if not study.scored or study.scored.overlap(study.train):
        return None
    ours, whole = (Trial(study, study.scored, t) for t in (facts.brief.territory, Territory()))
    if ours.fires >= FEWEST_TO_JUDGE:
        return ours
    return whole if whole.fires else replace(whole, study=study.ignitions)


def _too_few_here(facts: Facts, trial: Trial) -> str:
    if trial.study.counted != facts.study.counted:
        return (
            f"No {facts.study.counted.one} was reported {trial.period.phrase}, so this tests only "
            "the forecast of ignitions of every size."
        )
    if trial.territory == facts.brief.territory:
        return ""
    came = Trial(trial.study, trial.period, facts.brief.territory).fires
    return (
        f"{capitalised(facts.place)} had {trial.study.counted.count(came)} {trial.period.phrase}, "
        "too few to judge by."
    )


def verdict(facts: Facts) -> Finding:
    if not (trial := _trial(facts)):
        return Finding(TOPIC, "The record is too short to test the model on days it has not seen.")
    study, model, where = trial.study, facts.model, trial.territory
    when, place = trial.period.phrase, where.label(study)
    if not trial.fires:
        title = f"No {study.counted.one} was reported in {place} {when}, so there is no verdict."
        return Finding(TOPIC, title)
    judged, goodness = (
        results.verdict(study, model, where),
        results.skill(study, model, where).goodness,
    )
    lead, unclear = judged.lead, "could not be told apart from"
    outcome = "beat" if lead.low > 0 else "did worse than" if lead.high < 0 else unclear
    theirs = results.skill(study, facts.settings.build(judged.rival), where).scores["top_5_percent"]
    chart = skill.monthly_chart(
        results.scored_months(study, model, where), fires=study.counted.short
    )
    text = (
        _too_few_here(facts, trial),
        "" if facts.study.scored else "The days to come cannot be scored, so this is past skill.",
        judged.sentence,
        f"The 5% of places and days that it ranked riskiest held {judged.top_share:.0%} of them, "
        f"against that calendar's {theirs:.0%}. It expected {amount(goodness.expected)}, and "
        f"{goodness.observed:,} came.",
    )
    return Finding(
        TOPIC,
        f"Tested on {study.counted.many} in {place} {when}, the model {outcome} {judged.calendar}.",
        text,
        (Picture(chart, f"{capitalised(study.counted.many)} in {place}, by month."),),
        method="A calendar knows only the month and each place's past fires. Neither it nor the "
        f"model was trained on these days. {judged.statement}",
    )


def _weather(facts: Facts, trial: Trial) -> str:
    study, known = trial.study, trial.days_with_weather
    if not study.marks.weather or facts.settings.model in CALENDARS:
        return ""
    if not known:
        return "No day of the test had weather readings, so it says nothing of skill with weather."
    if study.weather_lag:
        return "The test used earlier days' weather alone, as a forecast made at the time could."
    days = "" if known == len(trial.period) else f" on {known:,} of {len(trial.period):,} days"
    sentence = (
        f"The weather was known in the test{days}: what was observed stood in for a weather "
        "forecast, which flatters the score."
    )
    if not facts.study.scored:
        return sentence
    where, score = trial.territory, "bits_per_fire"
    ours = results.skill(study, facts.model, where).scores[score]
    setup = facts.setup.of_size(study.min_acres)
    change = results.with_yesterdays_weather(setup, facts.model, where).scores[score] - ours
    return (
        f"{sentence} With the day before's weather, the score moves by {change:+.2f} bits a fire."
    )


def _best_rival(facts: Facts, trial: Trial) -> str:
    study, where = trial.study, trial.territory
    names = [name for name in RIVALS if name != facts.settings.model]
    board = results.scoreboard(study, facts.settings, None, names, where)
    rival = board.entries[board.ranked[0]]
    lead = Lead.of(results.skill(study, facts.model, where).scores, rival.scores)
    return (
        f"Of the other methods tried, {rival.label} did best. Against it, the model scored "
        f"{lead.value:+.2f} bits a fire, {lead.against_noise}."
    )


def _sizes(study: Study) -> str:
    if study.counted.recorded_from_acres:
        return f"The record holds no fire under {study.counted.recorded_from_acres} acres."
    if not results.sizes_on_offer(study):
        return "The record's sizes are too few, or too alike, to say how large a fire may grow."
    if not study.scored or not len(study.of_size(LARGE_ACRES).fires(study.scored)[0]):
        return ""
    sizes = results.size_forecast(study, SizeModel(classifier="ordinal"))
    sets = sizes.sets(CONFIDENCE_LEVEL, per_class=True)
    held, large = sets.tally(LARGE_LABELS)
    return (
        f"One fire's size is hard to foresee. Across {study.region}, the sizes that the model gave "
        f"as possible held {held:,} of the {large:,} that reached {LARGE_ACRES} acres, but spanned "
        f"{sets.mean_size:.1f} of the five size classes."
    )


def limits(facts: Facts) -> Finding:
    text = ["It covers only the kinds of fire in the record, and names no fire that must happen."]
    if (trial := _trial(facts)) and trial.fires:
        text.append(_weather(facts, trial))
        if facts.study.scored:
            text.append(_best_rival(facts, trial))
    return Finding(
        "Its limits",
        "The forecast says where fires are likely, not how they spread or what they destroy.",
        (*text, _sizes(facts.study)),
    )
