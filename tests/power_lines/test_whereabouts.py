"""Which circuits a territory has, what their places are called, and whose fires they count."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.power_lines.made_up_lines import feeders, layer, study_with
from wildfire_engine import WildfireError, results
from wildfire_engine.base.units import METRIC
from wildfire_engine.figures.circuit_plans import hardening_report
from wildfire_engine.figures.circuits import ranking_title
from wildfire_engine.geo.regions import Region
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.territory import Territory

MODEL = Calibrated()
AUBURN, COLFAX, GRASS_VALLEY = (-121.077, 38.897), (-120.953, 39.101), (-121.061, 39.219)


@pytest.fixture(scope="module")
def study():
    def stub(town):
        return [town, (town[0] + 0.005, town[1])]

    routes = {
        "Town": stub(COLFAX),
        "Valley": stub(GRASS_VALLEY),
        "Across": [(-121.08, 38.7), AUBURN, (-121.08, 39.1)],
        "Grazing": [(-120.5, 38.5), (-121.0, 39.02)],
    }
    return study_with(layer(map(shapely.LineString, routes.values()), name=list(routes)))


def box(*bounds):
    return Territory.around(Region("Mine", shapely.box(*bounds)))


def test_a_circuit_is_named_from_itself_and_not_from_its_cell(study):
    places = results.network(study).table["place"].tolist()
    assert places[0] == "near Colfax, Placer County" and "Auburn" in places[2]
    assert places[1] == "near Grass Valley, Nevada County"


def test_a_territory_keeps_whole_the_circuits_with_a_tenth_inside(study):
    territory = box(-121.3, 39.0, -120.8, 39.15)
    network = results.network(study, territory)
    table = network.table.set_index("circuit")
    assert table["in_territory"].to_dict() == pytest.approx({"Town": 1, "Across": 0.25}, abs=0.01)
    assert "Auburn" not in table["place"]["Across"]
    assert "Left out 1 circuit with under a tenth" in " ".join(
        account.notes(study.circuits, network)
    )
    ours, every = (results.circuit_risk(study, MODEL, t) for t in (territory, Territory()))
    np.testing.assert_array_equal(ours.expected, every.expected[[0, 2]])
    assert ranking_title(study, territory).endswith("of lines.geojson in Mine")


def test_listed_circuits_come_alone_and_meet_an_area(study):
    listed = Territory.parse("circuit=town;Valley")
    assert results.network(study, listed).table["circuit"].tolist() == ["Town", "Valley"]
    both = Territory.parse("circuit=Town;Valley;Across|county=Nevada")
    assert "Town" not in results.network(study, both).table["circuit"].tolist()
    with pytest.raises(WildfireError, match=r"Nothing in lines\.geojson lies in Mine"):
        results.network(study, box(-120.6, 39.4, -120.3, 39.7))


def test_on_a_record_of_every_cause_the_figures_are_of_fires_beside_the_lines():
    study = study_with(feeders())
    assert account.about_causes(study) == []
    frame = study.incidents.frame.assign(utility="", cause="other human")
    frame.loc[frame.index % 10 == 0, "cause"] = "power line"
    mixed = replace(study, incidents=replace(study.incidents, frame=frame))
    assert "Power lines started 10%" in account.about_causes(mixed)[0]
    report = hardening_report(mixed, MODEL, PlanSettings(), METRIC)
    assert "only if lines started them all" in report.finding
    unknown = replace(study.incidents, frame=frame.assign(cause="unknown"))
    assert (
        "names no utility and no cause"
        in account.about_causes(replace(study, incidents=unknown))[0]
    )
    with pytest.raises(WildfireError, match="No work on a circuit prevents"):
        results.shutoffs(replace(mixed, counted=Counted(cause="lightning")), MODEL, PlanSettings())
