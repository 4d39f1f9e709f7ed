"""An outlook's morning sheet, as the findings that its briefing starts with."""

from wildfire_engine.base.period import Period
from wildfire_engine.figures.briefing.description import Finding, Table
from wildfire_engine.figures.briefing.facts import Facts
from wildfire_engine.figures.outlook_sheet import Sheet, morning_sheet
from wildfire_engine.figures.outlook_watch import Watch
from wildfire_engine.outlooks.outlook import outlook_of

# A table with more rows than this would push the sheet onto a second page.
MOST_ROWS = 4


def _to_watch(sheet: Sheet, watches: tuple[Watch, ...], kind: str) -> Finding:
    days = sheet.key_days
    top = max((watch for watch in watches if watch.date in days), key=lambda watch: watch.chance)
    table = sheet.watch_table(watches, days, max(MOST_ROWS // len(days), 1))
    name = top.name if top.circuit else top.place
    return Finding(
        f"{kind.capitalize()}s to watch",
        f"The {kind} to watch most is {name}, on {top.date:%A} {Period.of(top.date)}.",
        table=Table.of(table),
    )


def morning_findings(facts: Facts) -> list[Finding]:
    if not (outlook := outlook_of(facts.setup)):
        return []
    sheet = morning_sheet(outlook, facts.settings, facts.brief.territory, facts.units)
    findings = [
        Finding(
            "The coming days",
            sheet.headline,
            (sheet.standing_out, sheet.beside),
            table=Table.of(sheet.days_table()),
            method=sheet.sureness,
        )
    ]
    if sheet.places:
        findings.append(_to_watch(sheet, sheet.places, "place"))
    if sheet.circuits and "circuits" in facts.brief.sections:
        findings.append(_to_watch(sheet, sheet.circuits, "circuit"))
    first, *rest = *sheet.changes, *sheet.sources
    return [*findings, Finding("What has changed, and how fresh this is", first, tuple(rest))]
