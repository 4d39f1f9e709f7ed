"""Model: what was learnt. Models learn from fires of every size, so the page shows those."""

from dataclasses import dataclass, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wildfire_engine.dashboard.frame import page
from wildfire_engine import results
from wildfire_engine.dashboard import address, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import influence as alpha
from wildfire_engine.figures import model as figures
from wildfire_engine.figures.risk import forecast_notes
from wildfire_engine.risk.calibrated.model import Calibrated, FittedCalibrated
from wildfire_engine.risk.model import FittedModel, Influence, RiskModel
from wildfire_engine.risk.paper.ground import (
    GREATEST_BETA,
    LEAST_BETA,
    SEARCHES,
    SOLVERS,
    GroundSettings,
)
from wildfire_engine.risk.paper.linear import FittedHawkes
from wildfire_engine.risk.paper.nonlinear import FittedNonLinear, frechet_fit
from wildfire_engine.study.study import Study

WHOSE = {"paper": "The paper's αᵢⱼ", "default": "Default model's α"}
SIDES = {"out": "Whom it excites", "in": "Who excites it"}
PARTS = {"others": "Other causes", "lightning": "Lightning"}
HIDDEN = {"required": True, "label_visibility": "collapsed"}
# Beyond so many training fires the paper's fit is slow, so it waits to be asked for.
MOST_FIRES_FITTED_UNASKED = 12_000


@dataclass(frozen=True)
class Shown:
    """The fit that a tab describes. `fires` says in words which fires it models."""

    study: Study
    model: RiskModel
    fitted: FittedModel
    fires: str
    part: str = ""

    @property
    def influence(self) -> Influence:
        assert self.fitted.influence
        return self.fitted.influence

    @property
    def name(self) -> str:
        whose = "the default model" if isinstance(self.model, Calibrated) else "the paper's model"
        return f"{whose} ({self.model.label})"

    def about(self, title: str, *, whole: bool = True) -> show.About:
        """Return the caption for a saved picture of this fit."""
        model, period = f"{self.model.label}{self.part}", f"Learnt from {self.study.train}"
        return show.About(title=title, study=self.study, model=model, period=period, whole=whole)


def fit_to_show(view: View, *, of_paper: bool) -> Shown:
    """Return the fit of the paper's model or of the default one.

    If the default model has a second part for lightning, draw the choice between its parts.
    """
    study = view.study.ignitions
    fires = study.counted.many
    if of_paper:
        model = (
            view.model if isinstance(view.model, GroundSettings) else view.settings.build("linear")
        )
        return Shown(study, model, results.fitted(study, model), fires)
    whole = Shown(study, Calibrated(), fitted := results.calibrated(study), fires)
    if not fitted.lightning:
        return whole
    if address.choice(st.segmented_control, "Part", "part", PARTS, **HIDDEN) == "lightning":
        part = ", its part for lightning"
        return replace(whole, fitted=fitted.lightning, fires=f"{fires} from lightning", part=part)
    return replace(
        whole, fires=f"{fires} of causes other than lightning", part=", without lightning"
    )


def chosen_fit(view: View) -> Shown:
    """Return the fit of the sidebar's model, or of the default one if that has no γ and β."""
    of_paper = isinstance(view.model, GroundSettings)
    if not (of_paper or view.on_default_model):
        words.small(f"{view.model.label} has no γ or β, so this is the default model.")
    return fit_to_show(view, of_paper=of_paper)


def settings_form(view: View) -> None:
    now = view.settings
    with (
        st.container(key="controls-fit"),
        st.form("fit", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        # Through the state, since a field that starts with a value cannot be emptied.
        st.session_state.setdefault(key := f"beta-{now.beta}", now.beta)
        beta = st.number_input(
            "Fix β, a day",
            0.001,
            1000.0,
            None,
            0.1,
            key=key,
            placeholder="Search for it",
            width=170,
        )
        search = st.selectbox(
            "Search", SEARCHES, SEARCHES.index(now.search), str.capitalize, width=150
        )
        solver = st.selectbox("Solver", list(SOLVERS), list(SOLVERS).index(now.solver), width=130)
        nonnegative = st.checkbox("Hold α ≥ 0", now.nonnegative)
        if st.form_submit_button("Fit", type="primary"):
            address.put(**address.differences(GroundSettings(beta, search, nonnegative, solver)))
            st.rerun()


def marks(view: View, headline: DeltaGenerator) -> Shown:
    left, right = st.columns(2, border=True)
    shown = chosen_fit(view)
    study, counted = shown.study, shown.study.counted
    both_parts = replace(shown, part="")
    steps = results.mark_effects(study, shown.model, view.units)
    with headline:
        words.finding(figures.marks_finding(steps, shown.name, counted.many))
    with left:
        words.heading(title := "What one day's weather does")
        if len(steps):
            drawn = figures.step_chart(steps, counted.short)
            show.chart(view, drawn, "weather effects", **both_parts.about(title))
        else:
            words.small("This study has no weather.")
    with right:
        words.heading(title := "The season, in normal weather")
        words.small("" if isinstance(shown.model, Calibrated) else "As Calibrated Hawkes sees it.")
        drawn = figures.season_curve(results.calibrated(study), study)
        show.chart(view, drawn, "season", **replace(both_parts, model=Calibrated()).about(title))
    weights(view, shown)
    return shown


def weights(view: View, shown: Shown) -> None:
    fitted, effects, study = shown.fitted, shown.fitted.effects, shown.study
    if isinstance(fitted, FittedNonLinear):
        if fit := frechet_fit(fitted, study):
            words.plain(
                "The paper likens these scores to a Fréchet law. Here the largest gap between "
                f"the two distributions is {fit.distance:.0%}."
            )
            about = shown.about("The marks' scores against a Fréchet law")
            show.chart(view, figures.frechet_chart(fit), "scores and Fréchet fit", **about)
        else:
            words.plain("The scores hardly vary in this study, so no law is fitted to them.")
    if effects is None:
        return
    units = {"dynamic": "Weight γ", "static": "Weight γ"}
    if isinstance(fitted, FittedHawkes):
        words.small(
            "γ is fitted on fire days alone, so it follows each mark's mean and no weight can be "
            "negative. It does not show what raises the risk."
        )
    else:
        units = {
            "dynamic": "Log risk for one standard deviation, with 95% interval",
            "static": "Log risk for a whole cell, with 95% interval",
        }
    for column, (kind, unit) in zip(st.columns(2, border=True), units.items(), strict=True):
        with column:
            words.heading(title := f"The weights γ of {kind} marks")
            if len(part := effects[effects["kind"] == kind]):
                drawn = figures.effect_bars(part, unit)
                show.chart(view, drawn, f"{kind} marks", **shown.about(title))
            else:
                words.small("This study has none.")
    table = effects.assign(model=shown.about("")["model"])
    show.downloads("mark effects", lambda: table, study.simulated, counted=study.counted)


def choose_pair() -> None:
    for point in st.session_state["chart-alpha"]["selection"]["points"]:
        if cells := point.get("customdata"):
            address.put(pair=f"{cells[0]},{cells[1]}")


def choose_cell(cell: int) -> None:
    address.put(cell=cell, pair=None)


def whose_alpha(view: View) -> tuple[str, str]:
    """Draw the choice of whose α to show, and return it with a note for the reader.

    The note is empty unless the paper's fit is too slow to be shown unasked.
    """
    study = view.study.ignitions
    fires = len(study.fires(study.train)[0])
    slow = fires > MOST_FIRES_FITTED_UNASKED and not isinstance(view.model, GroundSettings)
    whose = address.value_of("alpha", str, "default" if slow else "paper", WHOSE.__contains__)
    options = {"options": list(WHOSE), "format_func": WHOSE.get}
    address.linked(st.segmented_control, "Whose α", "alpha", whose, **options, **HIDDEN)
    waits = f"The paper's is slow to fit to {fires:,} fires, so it waits until you choose it."
    return whose, waits if slow else ""


def about_alpha(shown: Shown, waits: str) -> str:
    if isinstance(shown.fitted, FittedCalibrated):
        return (
            "The default model shares nine weights, by distance and delay, among all cells, so "
            f"its α differs from place to place only with the usual weather. {waits}"
        )
    sentence = "The paper's model fits each pair of cells apart."
    if shown.influence.alpha.data.min(initial=0) > -alpha.NEGLIGIBLE:
        return sentence
    return (
        f"{sentence} Much of the blue is an artefact of its objective, which gains from a negative "
        "α between fires. “Hold α ≥ 0”, below, removes it."
    )


def between_cells(view: View, headline: DeltaGenerator) -> Shown:
    grid, places = view.study.grid, view.places.map(view.units.places)
    source, target = address.value_of(
        "pair",
        lambda text: list(map(int, text.split(","))),
        [view.cell, view.cell],
        lambda pair: len(pair) == 2 and all(0 <= cell < len(grid) for cell in pair),
    )
    row = st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall")
    with row:
        whose, waits = whose_alpha(view)
        shown = fit_to_show(view, of_paper=whose == "paper")
        scopes = dict(alpha.SCOPES)
        if view.territory.is_whole:
            del scopes["territory"]
        elif address.current().get("matrix") != "county":
            del scopes["county"]
        scope = address.choice(st.segmented_control, "Matrix", "matrix", scopes, **HIDDEN)
        inward = address.choice(st.segmented_control, "Influence", "side", SIDES, **HIDDEN) == "in"
    influence, study, centre = shown.influence, shown.study, target if inward else source
    with headline:
        words.finding(alpha.alpha_finding(influence, places, source, shown.name, shown.fires))
    title = WHOSE[whose].removesuffix("ᵢⱼ")  # few fonts have the subscripts
    left, right = st.columns([11, 9])
    with left, st.container(gap="xsmall"):
        matrix = alpha.matrix_of(influence, grid, view.cell, scope, places, view.inside)
        about = shown.about(
            f"{title}: what one fire adds, from place to place", whole=scope == "region"
        )
        if scope in ("cell", "county"):
            about["place"] = f"around the cell {view.place}"
        heatmap = alpha.alpha_heatmap(matrix, (source, target))
        show.chart(
            view, heatmap, "alpha", show.Fill(300, least=400), on_select=choose_pair, **about
        )
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            pooled = "Cells are pooled by county, or else by latitude, from north to south."
            clicked = (
                f"{alpha.pair_finding(influence, places, (source, target))} Click another pair."
            )
            words.small(pooled if matrix.cells is None else clicked)
            show.downloads(
                "alpha",
                lambda: alpha.alpha_pairs(influence, grid).assign(model=about["model"]),
                study.simulated,
                counted=study.counted,
            )
    with right, st.container(gap="xsmall"):
        drawn = alpha.influence_map(influence, grid, centre, study.counted.short, inward=inward)
        drawn = replace(drawn, chosen=list(dict.fromkeys([centre, source, target])))
        question = "which cells excite this one" if inward else "whom a fire here excites"
        words_of_map = shown.about(f"{title}: {question}", whole=False)
        words_of_map["place"] = places.iloc[centre]
        show.cell_map(
            view, drawn, "influence", show.Fill(325), on_click=choose_cell, **words_of_map
        )
        words.small(alpha.sums_finding(influence, centre))
    words.small(about_alpha(shown, waits))
    return shown


def memory(view: View, headline: DeltaGenerator) -> Shown:
    shown = chosen_fit(view)
    fitted, influence = shown.fitted, shown.influence
    with headline:
        words.finding(figures.memory_finding(fitted, influence, shown.name, shown.fires))
    left, right = st.columns(2, border=True)
    with left:
        words.heading(title := "How a fire's pull fades")
        show.chart(view, figures.decay_curve(fitted, influence), "decay", **shown.about(title))
    with right:
        if isinstance(fitted, FittedHawkes):
            words.heading(title := "The objective over β")
            searched = results.fitted(
                shown.study,
                replace(view.settings, beta=None, search="grid", solver="built-in").build("linear"),
            )
            assert isinstance(searched, FittedHawkes)
            drawn = figures.objective_curve(searched.ground, fitted.ground)
            show.chart(view, drawn, "objective", **shown.about(title))
        else:
            assert isinstance(fitted, FittedCalibrated)
            words.heading("Share of the excitation, by distance and delay")
            show.table(view, figures.kernel_shares(fitted), "kernels", study=shown.study)
            words.small(
                "This model mixes three time scales, so it searches for no β: the one given is "
                "that of their mean delay."
            )
    return shown


def warn_of_search(fitted: FittedHawkes) -> None:
    if fitted.ground.beta_at_bound:
        edge = f"{LEAST_BETA:g} to {GREATEST_BETA:g} a day"
        words.warn([f"β is at the edge of its search, {edge}, so it is not an optimum."])
    elif not fitted.ground.converged:
        stopped = "The alternating search stopped before β settled."
        words.warn([f"{stopped} The grid search does not depend on its start."])


def say_what_is_described(view: View) -> None:
    if view.study.min_acres:
        words.small(
            f"This is the model of {view.study.ignitions.counted.many}, whatever the size chosen."
        )


PANELS = {"Between cells (α)": between_cells, "Marks (γ)": marks, "Memory (β)": memory}

with page("Model", "What has the model learnt?") as view:
    headline = words.headline()
    with st.container(horizontal=True, vertical_alignment="center"):
        panel = PANELS[show.tabs("model_tab", list(PANELS))]
        say_what_is_described(view)
    described = panel(view, headline).fitted
    if isinstance(described, FittedHawkes):
        settings_form(view)
        warn_of_search(described)
    if not view.territory.is_whole:
        words.small(f"The model learns from all of {view.study.region}, whatever the territory.")
    words.small(forecast_notes(view.study))
    words.how_this_works(
        "**The paper's models:** $\\lambda(t, k, m) = \\big(\\mu_k + \\sum_{t_j < t} "
        "\\alpha_{u_j k}\\, \\beta e^{-\\beta (t - t_j)}\\big) f(m)$, where $f(m)$ is "
        "$\\gamma^\\top m$ or a one-class SVM's score. Choose one in the sidebar to see its γ "
        "and β.\n\n"
        "**Calibrated Hawkes:** $\\text{rate}(d, k) = (\\mu_k + \\text{excitation}(d, k))\\, "
        "e^{\\gamma^\\top m(d, k)}$, fitted on every cell-day, with weather held to its physical "
        "sign. A level follows the fires of recent weeks nearby. Its settings were chosen on "
        "2016-2021. In a record with much lightning, those fires get a second part of the same "
        "form. To count only large fires, the rate is multiplied by the chance of that size, "
        "which the Fire size page describes.\n\n"
        "$\\alpha_{ij}$ is the number of fires that one fire in cell $i$ adds in cell $j$, and "
        "is zero beyond 4 cells."
    )
