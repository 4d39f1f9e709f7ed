"""The circuits of one territory."""

import numpy as np
import shapely

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.power_lines.sharing import Narrowing, Network, circuits_of
from wildfire_engine.power_lines.whereabouts import circuit_places, pieces_in
from wildfire_engine.study.areas import circuit_rows
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

LEAST_SHARE = 0.1


def narrowed(network: Network, study: Study, territory: Territory) -> Network:
    """Keep the circuits with a tenth or more of their line inside the territory's border.

    Each counts whole, since it is hardened or switched off whole, and is named from its part
    inside. Any part inside is enough if the territory lists its circuits, or if no circuit has a
    tenth there.
    """
    circuits, number = circuits_of(study), network.table["number"].to_numpy()
    cells, land = territory.cells(study), territory.outline(study)
    label, pieces = territory.label(study), pieces_in(study.grid, circuits)
    only_listed = len(territory.circuits) == len(territory.areas)
    if territory.circuits:
        pieces = pieces[circuit_rows(study, territory.circuits)[pieces["shape"]]]
    if not only_listed:
        shapely.prepare(land)
        pieces = pieces[shapely.intersects_xy(land, pieces["lon"], pieces["lat"])]
    share = np.bincount(pieces["shape"], pieces["share"], len(circuits))[number].round(9)
    if not share.any():
        raise WildfireError(f"Nothing in {circuits.label} lies in {label}.")
    any_part = bool(territory.circuits) or share.max() < LEAST_SHARE
    kept = np.flatnonzero(share > 0 if any_part else share >= LEAST_SHARE)
    table = network.table.iloc[kept].reset_index(drop=True).assign(in_territory=share[kept])
    if not only_listed:
        table["place"] = circuit_places(pieces, land, shore=0).loc[number[kept]].to_numpy()
    grazing = int((share > 0).sum()) - len(kept)
    narrowing = Narrowing(network, "" if only_listed else label, cells, grazing)
    return Network(table, network.shares[:, kept], network.lying[:, kept], narrowing)
