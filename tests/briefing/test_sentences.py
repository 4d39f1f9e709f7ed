"""Every sentence of a briefing must be true of the study in front of it."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.made_up import SMALL
from tests.power_lines.made_up_lines import feeders
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, percent
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.catalog.scenarios import SavedScenario
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.figures.briefing import SECTIONS, Brief, describe
from wildfire_engine.figures.briefing.forecast import peak_day
from wildfire_engine.outlooks.outlook import open_outlook
from wildfire_engine.risk.registry import CALENDARS, MODELS
from wildfire_engine.study.territory import Territory
from wildfire_engine.whatif.scenario import Area, Edit, Scenario

DEMO = StudySettings("demo", SMALL)
UNTESTED = tuple(name for name in SECTIONS if name != "trust")
LOG = "Column 'lat' was read as the latitude."


@pytest.fixture(autouse=True)
def _one_quick_rival(monkeypatch):
    monkeypatch.setattr(
        "wildfire_engine.figures.briefing.trust.RIVALS", ("fire-weather-index", "never")
    )


def demo(settings=DEMO, **changes):
    return Setup(settings, replace(load_dataset("demo"), **changes))


def told(setup, **brief):
    """Return the briefing and all its words, after checking for what no briefing may say."""
    briefing = describe(setup, ModelSettings(), Brief(**brief))
    text = "\n".join(briefing.texts)
    assert not re.search(r"\b(nan|inf|None)\b|\.\.|  |most dangerous|× the average", text)
    assert "nknown weather" not in text and "has not been tested" not in text
    assert all(finding.title.endswith(".") for finding in (*briefing.sheet, *briefing.findings))
    return briefing, text


def on(briefing, topic):
    return next(finding for finding in briefing.findings if finding.topic == topic)


def test_a_chance_that_is_no_number_is_not_called_certain():
    assert (percent(float("nan")), percent(0.999), percent(0.031)) == ("n/a", "over 99%", "3.1%")


def test_a_past_year_gives_its_total_what_came_and_the_best_calendar():
    setup = demo(notes=(LOG,))
    briefing, text = told(setup)
    study, model = setup.study, ModelSettings().build()
    total = amount(results.forecast(study, model).rate.sum(dtype=float))
    assert f"expects {total} ignitions in {study.region} in 2019." in briefing.summary[1]
    assert f"The record shows {study.counts(study.test).sum()}," in text
    best = max(CALENDARS, key=lambda n: results.skill(study, MODELS[n]()).scores["bits_per_fire"])
    assert f"the best calendar ({MODELS[best].label})" in briefing.summary[2]
    assert "The weather was known in the test:" in text and LOG not in text
    assert briefing.footer == "Simulated data"


@pytest.mark.parametrize("acres", [10, 100])
def test_a_size_is_named_throughout_with_all_ignitions_beside_it(acres):
    setup = demo().of_size(acres)
    briefing, text = told(setup, sections=UNTESTED)
    for title in (briefing.title, *(finding.title for finding in briefing.findings)):
        assert f"ires of {acres} acres or more" in title and "ignition" not in title
    every = results.forecast(setup.study.ignitions, ModelSettings().build()).rate.sum(dtype=float)
    assert f"Counting every size, it expects {amount(every)} ignitions" in text
    columns = on(briefing, "The riskiest places").table.columns
    assert {f"Expected {acres}+ acre fires", "Expected ignitions"} <= set(columns)


def test_a_study_with_no_weather_claims_none():
    _, text = told(demo(weather=None))
    assert "The study has no weather" in text
    assert not re.search("weather was known|dry air|dry wind|heat", text, re.IGNORECASE)


def test_test_days_with_no_readings_are_not_said_to_have_had_weather():
    weather = load_dataset("demo").weather
    first = weather.period.index(date(2018, 12, 1))
    blank = {name: values.copy() for name, values in weather.values.items()}
    for values in blank.values():
        values[first:] = np.nan
    _, text = told(demo(weather=replace(weather, values=blank)))
    assert "no weather readings for this period" in text and "No day of the test had" in text
    assert not re.search("weather was known|dry air|dry wind", text, re.IGNORECASE)


def test_a_record_with_no_sizes_says_so_and_counts_no_large_fires():
    fires = load_dataset("demo").incidents
    unsized = replace(fires, frame=fires.frame.assign(acres=np.nan, size_class=""))
    _, text = told(demo(incidents=unsized))
    assert "sizes are too few" in text and "acre" not in text


def test_one_county_has_its_own_figures_and_names_no_other():
    setup = demo()
    briefing, text = told(setup, territory=Territory.parse("county=Placer"))
    table = results.totals(setup.study, ModelSettings().build(), "county").set_index("name")
    row = table.loc["Placer County"]
    assert f"expects {amount(row['expected'])} ignitions in Placer County" in text
    assert f"{row['low']:.0f} to {row['high']:.0f}" in text
    assert f"The record shows {row['observed']:.0f}," in text
    assert set(re.findall(r"(\w+) County", text)) == {"Placer"}
    assert "--where=county=Placer" in briefing.command


def test_a_territory_with_few_fires_is_judged_by_the_region_and_says_so():
    setup = demo()
    quietest = int(setup.study.counts(setup.study.test).sum(axis=0).argmin())
    briefing, text = told(setup, territory=Territory.parse(f"cells={quietest}"))
    assert "too few to judge by" in text and setup.study.region in briefing.summary[2]
    assert briefing.summary[0].startswith("The area is one cell")


def test_a_quiet_week_is_not_dramatised():
    week, normal = Period.of(date(2019, 12, 1), 3), np.ones(3)
    quiet, windy = (peak_day(week, np.array([0.2, peak, 0.3]), normal) for peak in (0.6, 4))
    assert quiet == "Even the highest day, 2 Dec 2019, is 0.6× normal."
    assert windy == "The highest day is 2 Dec 2019, at 4.0× normal."


@pytest.mark.parametrize("as_of", [None, date(2019, 8, 1)], ids=["outlook", "replay"])
def test_days_to_come_open_with_the_sheet_and_quote_past_skill(provider, set_clock, as_of):
    set_clock("2020-08-12T19:00")
    record = demo(replace(DEMO, outlook=True, as_of=as_of), notes=(LOG,))
    setup = open_outlook(record).setup.of_size(10)
    briefing, text = told(setup)
    days, places, circuits, changes = briefing.sheet
    assert "The circuit to watch most is Simulated " in circuits.title
    assert len(days.table.rows) == 7 and "Weather" in places.table.columns
    assert "Data set:" in " ".join(changes.text) and "Open-Meteo.com" in briefing.footer
    model = ModelSettings().build()
    past = results.verdict(setup.study.for_validation(), model)
    if not as_of:  # the last year of training had no such fire
        assert np.isnan(past.bits) and "tests only the forecast of ignitions" in text
        past = results.verdict(setup.study.ignitions.for_validation(), model)
    assert past.period.end < setup.study.test.start and past.sentence in text
    assert not re.search("The record shows|test period|of the test reached", text)
    assert LOG not in text and ("This is a replay" in text) == bool(as_of)
    assert as_of or "recent fires" not in text.lower()


def test_a_scenario_that_does_not_fit_is_named_and_the_others_stay():
    def saved(name, **scope):
        return SavedScenario(
            name, DEMO, ModelSettings(), Scenario((Edit("tmax_c", "add", 4),), **scope)
        )

    scenarios = (
        saved("Long ago", period=Period.year(2017)),
        saved("Elsewhere", area=Area("county", ("El Dorado",))),
        saved("Hotter"),
    )
    placer = Territory.parse("county=Placer")
    briefing, _ = told(demo(), scenarios=scenarios, territory=placer, sections=UNTESTED)
    long_ago, elsewhere = briefing.left_out
    assert "Long ago" in long_ago and "2017" in long_ago and "no place in Placer" in elsewhere
    assert "in Placer County in 2019 rise" in on(briefing, "What if: Hotter").title


def test_example_costs_appear_only_when_a_plan_is_asked_for(wildfire, tmp_path):
    feeders().to_file("lines.gpkg")
    line = f"report --dataset demo --region {SMALL} --circuits lines.gpkg --without trust"

    def page(more=""):
        wildfire(f"{line} {more}")
        return (tmp_path / "briefing.html").read_text(encoding="utf-8").partition("<body>")[2]

    plain, planned = page(), page("--plan hardening")
    assert "Feeder " in plain and not re.search("budget|example|Hardening|customer-days", plain)
    assert "example" in planned and "USD" in planned and "customer-days" not in planned
    assert "Choose from hardening, shutoffs" in wildfire(f"{line} --plan all", status=2)


def test_butte_and_los_angeles_name_no_place_in_another_county(california):
    territory = Territory.parse("county=Butte;Los Angeles")
    briefing, _ = told(Setup.of(StudySettings()), territory=territory, sections=UNTESTED)
    places = "\n".join(briefing.texts)
    assert set(re.findall(r", ([A-Z][\w ]+) County", places)) <= {"Butte", "Los Angeles"}
    assert "PG&E" in briefing.findings[-1].topic


def test_a_record_of_large_fires_is_never_called_ignitions(data_dir):
    short = StudySettings("large-fires", SMALL, train_start=date(2000, 1, 1))
    briefing, _ = told(Setup.of(short), sections=UNTESTED)
    assert "247 acres or more" in briefing.title
    assert "ignition" not in " ".join(replace(briefing, sources=()).texts).lower()


def test_a_record_of_all_causes_names_the_cause_that_it_counts(data_dir):
    lightning = StudySettings("california-all-causes", SMALL, cause="lightning")
    briefing, _ = told(Setup.of(lightning), sections=UNTESTED)
    assert all("from lightning" in finding.title for finding in briefing.findings)
