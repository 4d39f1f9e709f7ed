"""`--where`, which narrows what a command reports to a territory."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from wildfire_engine.study.study import Study
    from wildfire_engine.study.territory import Territory

Where = Annotated[
    list[str] | None,
    Option(
        metavar="KIND=A;B|FILE",
        help="Such as county=Butte, tier=3, utility=SCE, circuit=NAME, cells=4;5 or a polygon "
        "file. Repeatable: areas of one kind add up, and different kinds intersect.",
    ),
]


def described(territory: "Territory", study: "Study") -> dict[str, Any]:
    """Tell the user what the command is narrowed to, and return the same for JSON."""
    from wildfire_engine.base.text import count
    from wildfire_engine.cli.output import note

    cells, label = int(territory.cells(study).sum()), territory.label(study)
    for text in territory.notes:
        note(f"  {text}")
    if not territory.is_whole:
        note(f"  Narrowed to {label}: {count(cells, 'cell')}.")
    return {"territory": label, "territory_cells": cells}
