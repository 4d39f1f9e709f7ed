"""The words that let a picture stand alone."""

from dataclasses import dataclass

from wildfire_engine.base.period import Period
from wildfire_engine.study.study import Study


@dataclass(frozen=True)
class Caption:
    """The title, facts and credits around a picture.

    With no `title` the picture is bare, for a document that supplies these words itself.
    """

    title: str = ""
    place: str = ""
    dates: str = ""
    model: str = ""
    counted: str = ""
    credits: tuple[str, ...] = ()
    simulated: bool = False

    @classmethod
    def of(
        cls,
        study: Study,
        title: str,
        *,
        model: str = "",
        period: Period | str | None = None,
        place: str = "",
    ) -> "Caption":
        """Caption a picture of the study, by default of its whole region and test days."""
        dates, credits = str(period or study.test), study.credits or (f"Data: {study.label}.",)
        counted = study.counted.many
        return cls(title, place or study.region, dates, model, counted, credits, study.simulated)

    @classmethod
    def bare(cls, study: Study) -> "Caption":
        return cls(simulated=study.simulated)

    @property
    def facts(self) -> list[str]:
        """Return a line on where and when, and another on which fires and which model."""
        where = self.place[:1].upper() + self.place[1:]
        counted = f"Counts {self.counted}" if self.counted else ""
        model = f"Model: {self.model}" if self.model else ""
        lines = (where, self.dates), (counted, model)
        return [" · ".join(filter(None, line)) for line in lines if any(line)]
