"""Fire size: conformal sets, and the chance of a large fire."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import percent
from wildfire_engine.dashboard import address, pending, pickers, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import sizes as figures
from wildfire_engine.magnitude.classifiers import CLASSIFIERS, ORDINAL
from wildfire_engine.magnitude.conformal import METHODS, SizeModel
from wildfire_engine.magnitude.fires import Fires
from wildfire_engine.magnitude.sets import PredictionSets, SizeForecast
from wildfire_engine.risk.model import chance_of
from wildfire_engine.study.counted import CLASSES_REACHING, LARGE_ACRES

SETS_TEXT_PIXELS = 70
ORDINAL_FIRST = {ORDINAL: CLASSIFIERS[ORDINAL]} | CLASSIFIERS


@dataclass(frozen=True)
class Asked:
    view: View
    model: SizeModel
    level: float
    per_class: bool

    @property
    def sizes(self) -> SizeForecast:
        return results.size_forecast(self.view.study, self.model).within(self.view.inside)

    @property
    def caption(self) -> dict[str, Any]:
        """Return the caption's study and model. Sets cover every size, and have their own model."""
        return {"study": self.view.study.ignitions, "model": self.model.label}

    @property
    def sets(self) -> PredictionSets:
        return self.sizes.sets(self.level, per_class=self.per_class)

    @property
    def set_here(self) -> PredictionSets:
        """The set of a fire that starts in the chosen cell on the chosen day."""
        view, fitted = self.view, results.fitted_sizes(self.view.study, self.model)
        return fitted.sets_at(view.study, view.day, view.cell, self.level, per_class=self.per_class)


def are_fitted(view: View, models: dict[str, SizeModel], doing: str) -> bool:
    """Say whether these models' sets are at hand. If not, draw their progress."""
    asked = view.study.ignitions, list(models.values())
    return bool(pending.result(view.setup, doing, results.size_forecasts, *asked))


def curves(
    asked: Asked, models: dict[str, SizeModel], columns: Sequence[Any], fill: show.Fill
) -> None:
    sizes = {name: replace(asked, model=model).sizes for name, model in models.items()}
    headings = {"coverage": "Do the size sets hold the truth?", "set_size": "How wide are they?"}
    for column, (name, heading) in zip(columns, headings.items(), strict=True):
        with column, st.container(gap=None):
            words.heading(heading)
            drawn = figures.level_curves(sizes, name, per_class=asked.per_class, at=asked.level)
            show.chart(asked.view, drawn, f"{name} curves", fill, title=heading, **asked.caption)


def class_chances(view: View) -> np.ndarray:
    """Return the chance of each size class for a fire that starts in the chosen cell and day."""
    fire = Fires.imagined(view.day, view.cell)
    return results.growth(view.study).class_chances(view.study, fire)[0]


def how_large(asked: Asked) -> None:
    view, fill = asked.view, show.Fill(455, least=270)
    models = {label: replace(asked.model, method=method) for method, label in METHODS.items()}
    first, *others = st.columns(3)
    with others[0]:
        here = asked.set_here if are_fitted(view, models, "Fitting the size sets") else None
    with first, st.container(gap=None):
        words.heading("If a fire starts here, how large?")
        drawn, title = figures.class_chances(class_chances(view), here), "The chance of each size"
        place, day = words.capitalised(view.place), Period.of(view.day)
        show.chart(
            view, drawn, "size chances", fill, title=title, place=place, period=day, **asked.caption
        )
    if here is None:
        st.space(SETS_TEXT_PIXELS)
        return
    curves(asked, models, others, fill)
    with st.container(gap=None):
        words.plain(
            f"This fire's size set is {figures.set_in_words(here)}. "
            f"{asked.sets.sentence(asked.level)}"
        )
        notes = [
            "A size set lists the classes that a fire may reach. ERAPS and SRAPS are two ways to "
            "make one. As published, a set may be empty."
        ]
        if asked.model.classifier != ORDINAL:
            notes.append(
                f"The chances are the ordinal model's. The set is the "
                f"{CLASSIFIERS[asked.model.classifier].lower()}'s, so the two may disagree."
            )
        if not asked.per_class:
            notes.append("A set keeps its promise over all fires, so grey sizes are not ruled out.")
        words.small(" ".join(notes))


def coverage(asked: Asked) -> None:
    view, sets = asked.view, asked.sets
    words.plain(sets.sentence(asked.level))
    if sets.coverage is None:
        return
    left, right = st.columns([3, 2], border=True)
    with left:
        words.heading("Covering large fires costs wider sets")
        drawn, title = (
            figures.class_coverage(asked.sizes, asked.level),
            "Coverage of each size class",
        )
        show.chart(view, drawn, "coverage by class", title=title, **asked.caption)
        show.downloads(
            "coverage by class",
            sets.by_class,
            view.study.simulated,
            counted=view.study.ignitions.counted,
        )
    with right:
        words.heading("Coverage through the test period")
        rolling = figures.rolling_coverage(asked.sizes, sets, asked.level)
        show.chart(
            view,
            rolling,
            "rolling coverage",
            title="Coverage of size sets over time",
            **asked.caption,
        )


def large_fire_map(asked: Asked) -> None:
    view, acres = asked.view, asked.view.study.min_acres or LARGE_ACRES
    study, growth = view.study.of_size(acres), results.large_fire_chance(view.study, acres)
    assert growth is not None
    started, large = (results.forecast(each, view.model) for each in (study.ignitions, study))
    row, cell = study.test.index(view.day), view.cell
    left, right = st.columns([3, 2])
    with left:
        drawn = figures.large_fire_map(study, started, large, view.day)
        show.cell_map(
            view,
            replace(drawn, chosen=[cell]),
            "large fires",
            show.Fill(330),
            study=study,
            period=Period.of(view.day),
        )
    with right:
        words.heading(f"{words.capitalised(view.place)}, {Period.of(view.day)}")
        st.metric("Chance that a fire starts", percent(chance_of(started.rate[row, cell]).item()))
        st.metric(f"If one does, chance that it reaches {acres} acres", percent(growth[row, cell]))
        words.small(
            f"{percent(results.usual_large_share(study))} of training fires did. "
            f"{figures.growth_skill(study, growth, acres, view.inside)}"
        )


def compare_methods(asked: Asked) -> None:
    every = [SizeModel(method, classifier) for method in METHODS for classifier in CLASSIFIERS]
    models = {model.label: model for model in every}
    if are_fitted(asked.view, models, "Fitting each method and classifier"):
        curves(asked, models, st.columns(2), show.Fill(300))


def each_fire(asked: Asked) -> None:
    fires = asked.sizes.to_frame(asked.level, per_class=asked.per_class).assign(
        place=asked.view.places.to_numpy()[asked.sizes.fires["cell"]],
        covered=asked.sets.covered,
    )
    columns = {
        "time": "Started",
        "place": "Place",
        "size_class": "True size",
        "prediction_set": "Size set",
        "covered": "Covered",
    }
    show.table(
        asked.view,
        fires[list(columns)],
        "size sets",
        fires,
        column_config=columns,
        height=460,
        study=asked.view.study.ignitions,
    )


PANELS = {
    "How large?": how_large,
    "Coverage": coverage,
    "Large-fire map": large_fire_map,
    "Compare methods": compare_methods,
    "Each fire": each_fire,
}

with page("Fire size", "How large might a fire grow?") as view:
    usual = [results.usual_large_share(view.study, acres) for acres in CLASSES_REACHING]
    words.finding(figures.chances_finding(class_chances(view), usual, view.place, view.day))
    with show.controls("one-fire"):
        pickers.cell_picker(view, label_visibility="collapsed")
        pickers.day_picker(view)
    with show.controls("sizes", gap="medium"):
        level = address.number(
            st.slider,
            "Confidence level",
            "confidence",
            0.9,
            0.5,
            0.99,
            step=0.01,
            format="percent",
            width=240,
        )
        model = SizeModel(
            address.choice(st.selectbox, "Method", "method", METHODS, width=120),
            address.choice(st.selectbox, "Classifier", "classifier", ORDINAL_FIRST, width=170),
        )
        per_class = address.switch(
            "Calibrate each class apart", "per_class", model.classifier == ORDINAL
        )
    PANELS[show.tabs("size_tab", list(PANELS))](Asked(view, model, level, per_class))
    words.how_this_works(
        "Sizes are **structure** only, **A** (to ¼ acre), **B** (to 10), **C** (to 100) and "
        "**D+**. The ordinal model gives each class a probability from the weather and the place, "
        "and the chances of 10 and 100 acres are sums of those. The paper's classifiers are the "
        "random forest and the neural network.\n\n"
        "A set holds each class whose score $\\tau(c) = \\sum_{\\pi(c') > \\pi(c)} "
        "\\pi(c') + U\\pi(c) + (\\text{rank}(c) - 2)^+$ is ordinary among past fires. ERAPS "
        "takes those scores from 30 bootstrap models and slides them forward; SRAPS from one "
        "held-out half. The likeliest class is always kept.\n\n"
        "The promise is for fires on average, and most are small, so a set can keep it and still "
        "miss every large fire. Calibrating each class apart makes the promise for each."
    )
