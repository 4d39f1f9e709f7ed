"""Rows that are not wildfires: prescribed burns, false alarms, test entries and the like."""

import re
from collections.abc import Iterable

from wildfire_engine.base.text import words
from wildfire_engine.data.incident_files import causes
from wildfire_engine.data.incident_files.layouts import NOT_A_FIRE, PRESCRIBED, IncidentLayout
from wildfire_engine.data.schemas.choosing import Rule, Sources
from wildfire_engine.data.schemas.schema import BY_HEADER, Source
from wildfire_engine.data.tables.table import Table, as_text

RULES = {
    "kind": Rule(("kind",), ("fire", "name", "id"), never=("cause", "other")),
    "status": Rule(("status",), ("fire", "name", "id"), never=("cause", "other")),
}
NAME = Rule(("name",), ("fire",))
# The roles whose values can show that a row is no wildfire.
ROLES = (*RULES, "prescribed", "name", *causes.ROLES)
BY_NAME = "named as a false alarm, a test or a duplicate"
MOST_KINDS = 200
# "Controlled" or "planned" alone is the state of a wildfire, or of something else.
SET_ON_PURPOSE = re.compile(
    r"\b(prescri\w+|(controlled|planned|reduction) (burn\w*|fire)|hazard reduction|"
    r"(quema|queima|fogo|fuego) controlad[ao]|brulage dirige)\b"
)
ESCAPED = re.compile(r"\b(escaped?|wildfire)\b")
NO_FIRE = re.compile(r"\b(false|fals[ao]|fausse) (alarm[ae]?|alerte|report|call)\b|^duplicate\b")
# These mean something only in a column that is plainly about the kind of incident.
BURN_CODES = re.compile(r"\b(rx|pb)\b")
OTHER_EVENTS = re.compile(
    r"\b(flood|earthquake|hazmat|storm|tsunami|hurricane|tornado|landslide|cx|fa|chase|"
    r"inundacion|inundacao|inondation|terremoto|sismo|seisme)\b"
)
# The name of a column that answers yes or no, and its words for yes.
ASKS_IF_PRESCRIBED = re.compile(
    r"((fire|is|was) )*(prescri\w*|rx|pb)( (burn|fire|flag|ind|indicator|yn))*"
)
YES = re.compile(r"y|yes|t|true|1|1 0|x|oui|si|sim|pb|rx|prescri\w+( \w+)?")
# Real fires are named for places, such as Test Track, False Bottom and Spring Training. FA is a
# dispatcher's "false alarm", and UTL "unable to locate".
NO_FIRE_NAME = re.compile(
    r"\b(false ?(alarm|report|call)|unable to locate|unfounded|duplicate|do not use|"
    r"(entered|created) in error)|^(utl|delete|void)\b|^fa$|\bfa \d+$|\b(utl|dup)$|"
    r"(^|^\w{1,3} |\b(wfdss|irwin|inform|wildcad|cad|system|dispatch) )test(ing)?"
    r"( ?(\d+|fire|wildfire|incident|record|entry|only|test))*$"
)


def _plain(text: str) -> str:
    return " ".join(words(text.lower()))


def _reason(kind: str, *, plain: bool) -> str:
    text = _plain(kind)
    if SET_ON_PURPOSE.search(text) or (plain and BURN_CODES.search(text)):
        return "" if ESCAPED.search(text) else PRESCRIBED
    return NOT_A_FIRE if NO_FIRE.search(text) or (plain and OTHER_EVENTS.search(text)) else ""


def _reason_in_cause(cause: str) -> str:
    """Return the reason to drop a row with this cause, or "" to keep it.

    A code such as Canada's H-PB marks the prescribed burn itself. Written in words, a prescribed
    burn is the cause of a wildfire.
    """
    text = _plain(cause)
    if BURN_CODES.search(text) and all(len(word) <= 2 for word in text.split()):
        return PRESCRIBED
    return NOT_A_FIRE if NO_FIRE.search(text) else ""


def is_no_fires_name(name: str) -> bool:
    return bool(NO_FIRE_NAME.search(_plain(name))) or name.lower().startswith("fa/")


def _is_plain_kind(table: Table, role: str, source: Source) -> bool:
    stated = source.evidence != BY_HEADER
    return role == "kind" and (stated or RULES[role].is_plain(table, source.column))


def _candidates(table: Table, role: str, taken: Sources) -> list[str]:
    if role == "prescribed":
        return [c for c in table.columns if ASKS_IF_PRESCRIBED.fullmatch(" ".join(words(c)))]
    if role == "name":
        return NAME.plainly_named(table)
    return RULES[role].candidates(table, taken)


def choose_kinds(table: Table, sources: Sources) -> Sources:
    """Add the columns, such as kind and status, that show some rows not to be wildfires."""
    sources = dict(sources)
    for role in (*RULES, "prescribed", "name"):
        for column in [] if role in sources else _candidates(table, role, sources):
            source, kinds = Source(column, BY_HEADER), as_text(table.sample[column]).unique()
            kinds = kinds if role == "name" else kinds[:MOST_KINDS]
            if reasons_to_drop(table, IncidentLayout(), role, source, kinds):
                sources[role] = source
                break
    return sources


def reasons_to_drop(
    table: Table, layout: IncidentLayout, role: str, source: Source, kinds: Iterable[str]
) -> dict[str, str]:
    """Map each of a column's distinct values that is not a wildfire to the reason to drop it."""
    if role == "name":
        return dict.fromkeys(filter(is_no_fires_name, kinds), BY_NAME)
    if role == "prescribed":
        return {kind: PRESCRIBED for kind in kinds if YES.fullmatch(_plain(kind))}
    if role in causes.ROLES:
        return {kind: reason for kind in kinds if (reason := _reason_in_cause(kind))}
    plain = _is_plain_kind(table, role, source)
    reasons = {
        kind: (plain and layout.kinds.get(kind.lower().removesuffix(".0")))
        or _reason(kind, plain=plain)
        for kind in kinds
    }
    return {kind: reason for kind, reason in reasons.items() if reason}


def names_a_burn(cause: str) -> bool:
    """Say whether a cause is a prescribed burn that is not said to have escaped."""
    return _reason(cause, plain=False) == PRESCRIBED
