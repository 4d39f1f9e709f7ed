"""How each cell's ignitions divide among the circuits in it, as learnt from the training days.

    rate(d, c) = Σ_k rate(d, k) · listed_k · km_kc w_c / Σ_c' km_kc' w_c'

`listed` is the share of a cell's ignitions that start on any of the circuits, and `w` is a
circuit's risk a km against its neighbours'.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, sparse, special

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.circuits import USUAL_DENSITY, Circuits
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.sphere import KM_PER_DEGREE
from wildfire_engine.power_lines.whereabouts import circuit_places, pieces_in
from wildfire_engine.study.study import Study

# Until fires say otherwise, unlisted lines are as dense as usual, give or take this much in log.
DENSITY_DOUBT = 1.5
CELL_PRIOR_FIRES = 3.0
TRAIT_RIDGE, FARTHEST_TRAIT = 10.0, 3.0
ROUNDS = 10
LEAST_LAND_SHARE, TINY = 0.05, 1e-12


@dataclass(frozen=True)
class Narrowing:
    """How a network was cut down to a territory, which has these `cells`.

    `label` is empty if the territory is only a list of circuits. `grazing` counts the circuits that
    were left out for having little of their line in it.
    """

    whole: "Network"
    label: str
    cells: np.ndarray
    grazing: int


@dataclass(frozen=True)
class Network:
    """The circuits that lie in a study's region, with their shares of its cells' ignitions.

    `table` has each one's name as `circuit`, its `number` among all the circuits, `place`,
    `customers`, the `inside` share that lies in the region, its `km` and `assumed_km` there,
    the `hardened_km` of those, its `consequence`, its `record` of training fires, and its
    `weight` w. `shares` is cells × circuits, and so is `lying`, the share of each one's length.
    """

    table: pd.DataFrame
    shares: sparse.csc_array
    lying: sparse.csc_array
    narrowing: Narrowing | None = None

    def __len__(self) -> int:
        return len(self.table)

    @property
    def listed(self) -> np.ndarray:
        """Return the share of each cell's ignitions that start on any of the circuits."""
        return self.shares.sum(axis=1)

    @property
    def whole(self) -> "Network":
        """Return the region's network, of which this may be one territory's part."""
        return self.narrowing.whole if self.narrowing else self

    @property
    def has_consequences(self) -> bool:
        return bool(self.whole.table["consequence"].notna().any())

    @property
    def stakes(self) -> np.ndarray:
        """Return the weight of a fire on each circuit: its consequence, or 1 if none has one.

        A circuit that lacks a consequence takes the median of the others.
        """
        usual = self.whole.table["consequence"].median() if self.has_consequences else 1.0
        return self.table["consequence"].fillna(usual).to_numpy(float)


def circuits_of(study: Study) -> Circuits:
    if study.circuits is None:
        raise WildfireError(
            f"{study.label} has no circuits. --dataset california-2021 brings PG&E's, and "
            "--circuits FILE takes your own."
        )
    return study.circuits


def listed_share(grid: Grid, km: np.ndarray, fires: np.ndarray, on_lines: np.ndarray) -> np.ndarray:
    """Estimate the share of each cell's ignitions that start on the listed lines.

    `km`, `fires` and `on_lines` have a value for each cell.

    The listed lines compete with unlisted ones of one density, which is near nothing for a whole
    network and large for a few lines. A cell's own fires then correct its share.
    """
    area = (grid.cell_size * KM_PER_DEGREE) ** 2 * np.cos(np.radians(grid.lat))
    crossed = km > 0
    log_density = np.log((km / area / grid.land_share.clip(LEAST_LAND_SHARE))[crossed])
    fires, on_lines = fires[crossed], on_lines[crossed]

    def loss(log_unlisted: float) -> float:
        log_odds = log_density - log_unlisted
        doubt = (log_unlisted - np.log(USUAL_DENSITY)) / DENSITY_DOUBT
        return fires @ np.logaddexp(0, log_odds) - on_lines @ log_odds + doubt**2 / 2

    usual = special.expit(log_density - optimize.minimize_scalar(loss).x)
    share = np.zeros(len(grid))
    share[crossed] = usual * (CELL_PRIOR_FIRES + on_lines) / (CELL_PRIOR_FIRES + fires * usual)
    return share.clip(max=1)


@dataclass(frozen=True)
class _Evidence:
    """The training fires that lie on a circuit. `km` is cells × circuits."""

    near: sparse.csr_array
    by_cell: np.ndarray
    km: sparse.csr_array

    def tally(self, weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Count each circuit's fires as their positions divide them, and as cells alone would."""
        seen = (1 / (self.near @ weight)) @ self.near
        expected = (self.by_cell / (self.km @ weight).clip(TINY)) @ self.km
        return weight * seen, weight * expected


@dataclass(frozen=True)
class Sharing:
    """The settings for learning how a cell's ignitions divide among its circuits.

    `traits` name columns of the circuits' table, which are used if it has them. A circuit's own
    record is weighed against a prior of `record_prior` fires, or is ignored if that is None.
    """

    traits: tuple[str, ...] = ("underground_share",)
    record_prior: float | None = 8.0

    def learn(self, study: Study) -> Network:
        circuits, grid = circuits_of(study), study.grid
        lying = circuits.shares_in(grid)
        number = np.flatnonzero(lying.sum(axis=0) > 0)
        if not len(number):
            raise WildfireError(f"Nothing in {circuits.label} lies in {study.region}.")
        lying, listing = lying[:, number], circuits.table.iloc[number].reset_index(drop=True)
        km = lying.multiply(circuits.assumed_km[number]).tocsr()

        rows = study.during(study.learning)
        near = circuits.near(study.incidents.lon[rows], study.incidents.lat[rows])[:, number]
        cell, on_lines = study.cell[rows], near.sum(axis=1) > 0
        evidence = _Evidence(near[on_lines], np.bincount(cell, on_lines, len(grid)), km)
        weight = self._with_record(evidence, self._by_traits(evidence, listing))
        fires = np.bincount(cell, minlength=len(grid))
        listed = listed_share(grid, km.sum(axis=1), fires, evidence.by_cell)

        shares = km.multiply(weight).multiply((listed / (km @ weight).clip(TINY))[:, None])
        inside = lying.sum(axis=0).round(9)
        table = listing[["circuit", "customers", "consequence"]].assign(
            number=number,
            place=circuit_places(pieces_in(grid, circuits), grid.outline).loc[number].to_numpy(),
            inside=inside,
            km=listing["km"] * inside,
            hardened_km=listing["hardened_km"].fillna(0) * inside,
            assumed_km=km.sum(axis=0),
            record=evidence.tally(weight)[0],
            weight=weight,
        )
        return Network(table, shares.tocsc(), lying.multiply(1 / lying.sum(axis=0)).tocsc())

    def _by_traits(self, evidence: _Evidence, table: pd.DataFrame) -> np.ndarray:
        """Weight each circuit by a ridge Poisson regression on its traits.

        It is fitted by expectation-maximisation, since a fire may lie on several circuits.
        """
        given = table.filter(self.traits)
        scaled = ((given - given.mean()) / given.std()).fillna(0)
        traits = scaled.to_numpy(float).clip(-FARTHEST_TRAIT, FARTHEST_TRAIT)
        slopes = np.zeros(traits.shape[1])
        for _ in range(ROUNDS):
            seen, expected = evidence.tally(np.exp(traits @ slopes))
            curvature = traits.T @ (traits * expected[:, None]) + TRAIT_RIDGE * np.eye(len(slopes))
            slopes += np.linalg.solve(curvature, (seen - expected) @ traits - TRAIT_RIDGE * slopes)
        return np.exp(traits @ slopes)

    def _with_record(self, evidence: _Evidence, weight: np.ndarray) -> np.ndarray:
        """Correct each circuit's weight by its own record, with gamma-Poisson shrinkage.

        The factor is (prior + fires seen) / (prior + fires expected).
        """
        if self.record_prior is None:
            return weight
        own = np.ones(len(weight))
        for _ in range(ROUNDS):
            seen, expected = evidence.tally(weight * own)
            own = (self.record_prior + seen) / (self.record_prior + expected / own)
        return weight * own
