"""How many wildfires the National Interagency Fire Center counted in each US state.

The figures are from its yearly reports, as the Insurance Information Institute tabulates them
("Wildfires by state"). They are a floor: some states report only a part of their fires.
"""

PUBLISHER = "the National Interagency Fire Center"
FIRES_IN_2024 = {
    "AK": 377, "AL": 1525, "AR": 1219, "AZ": 2191, "CA": 8316, "CO": 894, "CT": 356, "DC": 0,
    "DE": 23, "FL": 2348, "GA": 2492, "HI": 90, "IA": 362, "ID": 1450, "IL": 47, "IN": 64,
    "KS": 41, "KY": 957, "LA": 385, "MA": 1299, "MD": 174, "ME": 653, "MI": 447, "MN": 1123,
    "MO": 2804, "MS": 1800, "MT": 2323, "NC": 4668, "ND": 935, "NE": 1035, "NH": 130, "NJ": 1443,
    "NM": 823, "NV": 929, "NY": 125, "OH": 1107, "OK": 3041, "OR": 2232, "PA": 1448, "PR": 0,
    "RI": 73, "SC": 50, "SD": 675, "TN": 596, "TX": 4967, "UT": 1211, "VA": 742, "VT": 97,
    "WA": 1806, "WI": 1162, "WV": 1104, "WY": 738,
}  # fmt: skip
# Where 2024 has under a fifth of the count of 2019 or 2020, it is a gap in that year's report.
EARLIER_COUNTS = {"DE": (2020, 426), "PR": (2019, 97), "SC": (2019, 992)}


def published_count(state_code: str) -> tuple[int, int]:
    """Return the year and its number of wildfires, which is 0 where none is published."""
    return EARLIER_COUNTS.get(state_code, (2024, FIRES_IN_2024.get(state_code, 0)))
