"""What started a fire: an agency's own words, reduced to the few of `CAUSES`."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from wildfire_engine.base.text import count, listing, words
from wildfire_engine.data.incident_files.layouts import IncidentLayout
from wildfire_engine.data.incidents import CAUSES, LIGHTNING, OTHER_HUMAN, POWER_LINE, UNKNOWN_CAUSE
from wildfire_engine.data.schemas.choosing import BLANKS, ENOUGH, Sources
from wildfire_engine.data.schemas.schema import BY_HEADER, BY_USER, Source
from wildfire_engine.data.tables.table import Table, as_text
from wildfire_engine.data.values.moments import Texts

# Agencies give a cause at up to three levels, such as "Human", "Equipment" and "Power lines".
ROLES = ("cause", "cause_2", "cause_3")
NAMED = re.compile(r"(?<!be)caus|ursache|human ?or ?lightning|\bignition (source|agent)\b")
NOT_THE_CAUSE = re.compile(
    r"\b(is|investigated|certain\w*|age|notes?|comments?|remarks?|narrative|outage|delay|death)\b"
)
# A column with more distinct values than this is free text.
MOST_WORDINGS = 150
# A human cause that overrules "power line" in another column, since Oregon's "Public Utility"
# includes railways.
NO_POWER_LINE = "other human, and no power line"
# Where columns differ, the cause that comes first here counts.
PRECEDENCE = (LIGHTNING, NO_POWER_LINE, POWER_LINE, OTHER_HUMAN, UNKNOWN_CAUSE)
# The first pattern that fits decides. They are written for lower case without accents.
WORDINGS = (
    (OTHER_HUMAN, r"\b(non|not) (lightning|natural)|power tool|natural gas|electric fenc"),
    (LIGHTNING, r"\b(light[e]?ning|lighting$|ltg|rayos?|raios?|foudre|blitz\w*|fulmin\w+)\b"),
    (
        POWER_LINE,
        r"\b(power ?lines?|power (generation|transmission|distribution|poles?)|utility lines?|"
        r"(public|electric\w*) utilit\w+|(transmission|distribution) lines?|"
        r"electric\w* (power|transmission|distribution|lines?)|"
        r"(lineas?|linhas?|lignes?|tendidos?) elec?tri\w+)",
    ),
    (
        UNKNOWN_CAUSE,
        r"\b(unknown|unk|undeterm\w*|undefined|unidentified|unspecified|missing|pending|tbd|"
        r"investig\w*|invest|not (specified|identified|determined)|origin destroyed|no data|"
        r"desconoc\w+|desconhec\w+|indetermin\w+|inconnue?|unbekannt|volcan\w+|"
        r"restart|re ?burn|rekindl\w+|reacend\w+|reproduc\w+)\b|^(u|re|other|0)$",
    ),
    (NO_POWER_LINE, r"\b(rail\w*|arson\w*|smoking|debris)\b"),
    (LIGHTNING, r"^(natur\w+|l|n)\b(?! a$)"),
    (
        OTHER_HUMAN,
        r"^h\b|\b(human\w*|humain\w*|person\w*|people|man|anthrop\w+|antrop\w+|"
        r"incendiar\w+|deliberate|suspicious|malicious|inten[ct]ion\w+|malveill\w+|dolos\w+|"
        r"accident\w*|acident\w*|negligen\w+|involontaire|burn\w*|quema\w*|queima\w*|"
        r"prescri\w+|escape\w*|camp\w*|recreat\w+|ceremon\w+|bonfire|cooking|smok\w+|cigar\w*|"
        r"fumador\w*|child\w*|juvenile\w*|minor|playing|equip\w+|machin\w+|vehic\w+|motor\w*|"
        r"train|aircraft|firework\w*|firearm\w*|shooting|explosi\w+|weld\w+|structure|"
        r"electric\w*|resident\w*|industr\w+|agricult\w+|agricol\w+|logging|government|travaux|"
        r"loisirs|misc\w*|other causes)\b|^(rec|res|rwy|idf|ido|mis|inc)$",
    ),
)


def cause_named(text: str) -> str:
    """Return the cause in PRECEDENCE that a text names, or "" if it is not understood."""
    if re.fullmatch(BLANKS, text):
        return UNKNOWN_CAUSE
    plain = " ".join(words(text.lower()))
    return next((cause for cause, wording in WORDINGS if re.search(wording, plain)), "")


def causes_named(values: Iterable[str], layout: IncidentLayout) -> dict[str, str]:
    """Map each distinct value to its cause. A publisher's own codes come before the usual words."""
    return {
        value: layout.causes.get(value.lower().removesuffix(".0")) or cause_named(value)
        for value in values
    }


def _named_for_causes(table: Table) -> list[str]:
    """List the columns whose headers name a cause.

    A column of yes and no is left out, though its N is also Canada's code for natural.
    """
    names = {column: " ".join(words(column)) for column in table.columns}
    return [
        column
        for column, name in names.items()
        if NAMED.search(name)
        and not NOT_THE_CAUSE.search(name)
        and not table.filled(column).str.fullmatch(r"(?i)y|yes|true|false").any()
    ]


def _causes_told(table: Table, layout: IncidentLayout, column: str) -> int:
    """Count the known causes that a column tells apart, or return 0 if it holds no causes."""
    values = as_text(table.sample[column])
    if values.nunique() > MOST_WORDINGS:
        return 0
    causes = values[values != ""].map(causes_named(values.unique(), layout))
    known = set(causes.replace(NO_POWER_LINE, OTHER_HUMAN)) - {"", UNKNOWN_CAUSE}
    return len(known) if (causes != "").mean() > ENOUGH else 0


def choose_causes(
    table: Table, layout: IncidentLayout, sources: Sources, notes: list[str]
) -> Sources:
    """Add the columns that tell causes. One that the user names is the only one read."""
    if (stated := sources.get("cause")) and (stated.evidence == BY_USER or not stated.column):
        return sources
    taken = {sources[role].column for role in ROLES if role in sources}
    told = {c: _causes_told(table, layout, c) for c in _named_for_causes(table) if c not in taken}
    columns = sorted(filter(told.get, told), key=lambda column: -told[column])
    unread = [c for c in told if not table.filled(c).map(cause_named).eq(UNKNOWN_CAUSE).all()]
    if unread and not columns and not taken:
        notes.append(
            f"{table.name}: {unread[0]!r} was not read as the cause, since its codes or words are "
            f"not known. The plain words are {listing(CAUSES)}."
        )
    free = [role for role in ROLES if role not in sources]
    return sources | {r: Source(c, BY_HEADER) for r, c in zip(free, columns, strict=False)}


def read_causes(
    texts: Texts, named: Mapping[str, Mapping[str, str]], default: str, rows: int
) -> tuple[pd.Categorical, list[str]]:
    """Return each row's cause, and a note if some were not understood."""
    codes, strange = np.full(rows, PRECEDENCE.index(default)), np.zeros(rows, bool)
    for role, causes in named.items():
        own = pd.Index(PRECEDENCE).get_indexer(texts[role].map(causes))
        strange |= own < 0
        codes = np.where(own < 0, codes, np.minimum(codes, own))
    notes = []
    if unread := int((strange & (codes == PRECEDENCE.index(UNKNOWN_CAUSE))).sum()):
        notes.append(
            f"the cause of {count(unread, 'row')} was not understood and counts as unknown. "
            f"The plain words are {listing(CAUSES)}."
        )
    plain = [CAUSES.index(OTHER_HUMAN if c == NO_POWER_LINE else c) for c in PRECEDENCE]
    return pd.Categorical.from_codes(np.take(plain, codes), CAUSES), notes
