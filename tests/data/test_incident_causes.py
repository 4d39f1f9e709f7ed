"""Causes, and the rows that a cause, a flag or a name shows to be no wildfire."""

import pytest

from tests.made_up import fires, read
from wildfire_engine import WildfireError
from wildfire_engine.data.incident_files.kinds import BY_NAME, is_no_fires_name
from wildfire_engine.data.incidents import CAUSES

LIGHTNING, LINE, HUMAN, UNKNOWN = CAUSES
MISSING = "Missing data/not specified/undetermined"
POWER = "Power generation/transmission/distribution"
# Each publisher's columns, and rows of their values that end with the right cause.
PUBLISHED = {
    "plain": (["cause"], [(cause, cause) for cause in CAUSES]),
    "FPA FOD to 2017": (
        ["STAT_CAUSE_DESCR"],
        [
            ("Lightning", LIGHTNING),
            ("Powerline", LINE),
            ("Children", HUMAN),
            ("Railroad", HUMAN),
            ("Miscellaneous", HUMAN),
            ("Missing/Undefined", UNKNOWN),
        ],
    ),
    "FPA FOD since": (
        ["NWCG_CAUSE_CLASSIFICATION", "NWCG_GENERAL_CAUSE", "NWCG_CAUSE_AGE_CATEGORY"],
        [
            ("Natural", "Natural", "", LIGHTNING),
            ("Human", POWER, "", LINE),
            ("Human", MISSING, "Minor", HUMAN),
            (MISSING, MISSING, "", UNKNOWN),
        ],
    ),
    "WFIGS": (
        ["FireCause", "FireCauseGeneral", "FireCauseSpecific", "IsFireCauseInvestigated"],
        [
            ("Natural", "", "", "1", LIGHTNING),
            ("Human", POWER, "Electrical transmission/distribution systems", "0", LINE),
            ("Human", "Equipment and vehicle use", "Electric motor/power tools", "1", HUMAN),
            ("Undetermined", "", "Under investigation", "", UNKNOWN),
        ],
    ),
    "Oregon": (
        ["HumanOrLightning", "CauseBy", "GeneralCause"],
        [
            ("Lightning", "Lightning", "Lightning", LIGHTNING),
            ("Human", "Public Utility", "Equipment Use", LINE),
            ("Human", "Public Utility", "Railroad", HUMAN),
            ("Under Invest", "Unknown", "Under Invest", UNKNOWN),
        ],
    ),
    "Canada": (
        ["CAUSE"],
        [("L", LIGHTNING), ("N", LIGHTNING), ("H", HUMAN), ("U", UNKNOWN), ("N/A", UNKNOWN)],
    ),
    "Alberta": (
        ["general_cause_desc"],
        [("Power Line Industry", LINE), ("Resident", HUMAN), ("Undetermined", UNKNOWN)],
    ),
    "Spain": (
        ["Causa"],
        [("Rayo", LIGHTNING), ("Líneas eléctricas", LINE), ("Intencionado", HUMAN)],
    ),
}


def with_columns(columns, rows):
    table = fires(len(rows))
    table[columns] = [row[: len(columns)] for row in rows]
    return table


def causes_in(table, **options):
    return read(table, **options).incidents.frame["cause"].tolist()


@pytest.mark.parametrize("publisher", PUBLISHED)
def test_a_publishers_causes_become_the_fixed_words(publisher):
    columns, rows = PUBLISHED[publisher]
    assert causes_in(with_columns(columns, rows)) == [row[-1] for row in rows]


def test_numbers_are_causes_only_in_a_layout_that_explains_them():
    table = with_columns(["STAT_CAUSE_CODE"], [("1.0",), ("11",), ("7",), ("13",)])
    assert causes_in(table) == [UNKNOWN] * 4
    assert "was not read as the cause" in read(table).report.notes[0]
    assert causes_in(table.rename(columns={"acres": "FIRE_SIZE"})) == list(CAUSES)


def test_no_is_not_natural():
    assert causes_in(with_columns(["HumanCaused"], [("N",), ("N",), ("Y",)])) == [UNKNOWN] * 3


def test_no_free_text_is_kept_and_what_was_not_understood_is_counted():
    table = with_columns(["cause"], [("Lightning",), ("Arson",), ("A neighbour",), ("Lightning",)])
    table.loc[3, "lon"] = None
    reading = read(table)
    assert reading.incidents.frame["cause"].tolist() == [LIGHTNING, HUMAN, UNKNOWN]
    assert "cause of 1 row was not understood" in reading.report.notes[0]
    assert "Lightning" not in reading.report.entries.to_csv()


def test_a_column_that_the_user_names_is_the_only_one_read():
    table = with_columns(["cause", "why"], [("Lightning", "Powerline")])
    assert causes_in(table, column={"cause": "why"}) == [LINE]
    assert causes_in(table, column={"cause": ""}) == [UNKNOWN]


@pytest.mark.parametrize(
    ("column", "wildfire", "burn"),
    [
        ("CAUSE", "H", "H-PB"),
        ("CAUSE2", "", "H-PB"),
        ("PRESCRIBED", "", "PB"),
        ("prescribed", "false", "true"),
        ("IsPrescribedBurn", "N", "Y"),
        ("FIRE_TYPE", "Wildfire", "PB"),
    ],
)
def test_a_prescribed_burn_is_dropped_however_it_is_marked(column, wildfire, burn):
    report = read(with_columns([column], [(wildfire,), (burn,), (wildfire,)])).report
    assert report.rows("dropped")[["row", "reason"]].to_numpy().tolist() == [[3, "prescribed burn"]]


def test_a_fire_caused_by_a_burn_is_kept_and_the_hint_drops_it():
    table = with_columns(["cause"], [("Prescribed Fire",), ("Escaped prescribed burn",), ("L",)])
    reading = read(table)
    assert len(reading.incidents) == 3 and "kept 1 row whose cause" in reading.report.notes[0]
    assert len(read(table, column={"kind": "cause"}).incidents) == 2


def test_false_alarms_and_tests_are_told_from_places_by_name():
    none = ["FALSE ALARM", "FA/E1", "XX-YYY-FA-12", "UTL", "test 1", "Elm (WFDSS TEST)", "Oak DUP"]
    real = ["Test Track", "False Bottom", "Spring Training", "Outlaw", "FA Smith", "Protest", ""]
    assert list(filter(is_no_fires_name, none + real)) == none
    report = read(with_columns(["FireName"], [(name,) for name in none + real])).report
    assert report.reasons("dropped") == {BY_NAME: len(none)}
    with pytest.raises(WildfireError, match="false alarm"):
        read(with_columns(["FireName"], [("TEST",)]))


def test_the_real_records_have_their_causes(california, data_dir):
    assert set(california.incidents.frame["cause"]) == {LINE}
    content = (data_dir / "fpa_fod_2010_2015.csv").read_bytes()
    counts = read(content, keep_duplicates=True).incidents.frame["cause"].value_counts()
    assert counts[list(CAUSES)].tolist() == [5308, 376, 27_206, 11_238]
