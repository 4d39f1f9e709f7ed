"""The words that let a picture stand alone."""

from dataclasses import dataclass

from wildfire_engine.base.period import Period
from wildfire_engine.study.study import Study


@dataclass(frozen=True)
class Caption:
    """With no `title` the picture is bare, for a document that gives it these words itself."""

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
        """By default, of the study's whole region and test days."""
        dates, credits = str(period or study.test), study.credits or (f"Data: {study.label}.",)
        counted = study.counted.many
        return cls(title, place or study.region, dates, model, counted, credits, study.simulated)

    @classmethod
    def bare(cls, study: Study) -> "Caption":
        return cls(simulated=study.simulated)

    @property
    def facts(self) -> list[str]:
        """Where and when, and then which fires and by which model."""
        where = self.place[:1].upper() + self.place[1:]
        counted = f"Counts {self.counted}" if self.counted else ""
        model = f"Model: {self.model}" if self.model else ""
        lines = (where, self.dates), (counted, model)
        return [" · ".join(filter(None, line)) for line in lines if any(line)]
