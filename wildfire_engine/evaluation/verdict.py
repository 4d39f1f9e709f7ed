"""Whether a forecast beat the best of the calendars, which know the month and place alone."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.evaluation.scores import Lead, Scores
from wildfire_engine.study.counted import Counted


def more_chance(bits: float) -> str:
    """Put bits a fire in plain words: "22% more chance", or "2.4 times the chance"."""
    ratio = 2**bits
    if ratio >= 2:
        return f"{ratio:.1f} times the chance"
    return f"{abs(ratio - 1):.0%} {'more' if ratio >= 1 else 'less'} chance"


@dataclass(frozen=True)
class Verdict:
    """How a model scored against its rival, the best calendar.

    `lead` is the model's bits a fire less the rival's. `top_share` is the share of fires that fell
    in the model's riskiest 5% of cell-days. `is_calendar` is true if the model is itself one of the
    calendars.
    """

    label: str
    rival: str
    rival_label: str
    lead: Lead
    top_share: float
    period: Period
    counted: Counted
    is_calendar: bool = False

    @classmethod
    def of(
        cls,
        label: str,
        scores: Scores,
        calendars: Mapping[str, tuple[str, Scores]],
        period: Period,
        counted: Counted,
    ) -> "Verdict":
        """Judge a model's scores against the best of `calendars`, each a label and its scores.

        A model that is one of the calendars is held against the others.
        """
        rivals = {name: pair for name, pair in calendars.items() if pair[0] != label}
        rival = max(rivals, key=lambda name: np.nan_to_num(rivals[name][1]["bits_per_fire"]))
        lead = Lead.of(scores, rivals[rival][1])
        top_share, is_calendar = scores["top_5_percent"], len(rivals) < len(calendars)
        return cls(label, rival, rivals[rival][0], lead, top_share, period, counted, is_calendar)

    @property
    def bits(self) -> float:
        return self.lead.value

    @property
    def calendar(self) -> str:
        """Name the rival, as in "the best calendar (Climatology with trend)"."""
        other = "other " if self.is_calendar else ""
        return f"the best {other}calendar ({self.rival_label})"

    @property
    def _untestable(self) -> str:
        return f"No {self.counted.one} was reported {self.period.phrase}, so there is no verdict."

    @property
    def sentence(self) -> str:
        """State the verdict in plain words."""
        if np.isnan(self.bits):
            return self._untestable
        when = self.period.phrase
        luck = self.lead.judged(
            ". That is more than luck",
            ". That could be luck",
            ", over too few days to rule out luck",
        )
        return (
            f"{when[0].upper()}{when[1:]}, {self.label} gave the {self.counted.many} that came "
            f"{more_chance(self.bits)} {'that' if self.bits >= 1 else 'than'} {self.calendar} did"
            f"{luck}."
        )

    @property
    def statement(self) -> str:
        """State the verdict in bits, with its interval."""
        if np.isnan(self.bits):
            return self._untestable
        return (
            f"On {self.counted.many} {self.period.phrase}, {self.label} scores {self.bits:+.2f} "
            f"bits a fire against {self.calendar}, {self.lead.against_noise}."
        )
