"""Figures of the buckled cell: its tangent rigidities, and where they start to fall."""

import numpy as np
import pandas as pd

from coldform.report.contents import Contents
from coldform.report.figure import DISTINCT, GREY, INK, SYMBOLS, Axis, Chart, level, line, points, symbol
from coldform.report.placing import place_along
from coldform.report.quantities import Units
from coldform.studies.result import Result

_RIGIDITIES = ("axial", "major", "minor", "warping")
_START = f"{symbol('Ps')} / {symbol('Pcr')}"


def rigidity_chart(result: Result, units: Units) -> Chart | None:
    if "cell/load" not in result.arrays:
        return None
    arrays, Pcr = result.arrays, result.values["Pcr"]
    x, marks = arrays["cell/load"] / Pcr, []
    for name, curve, (intercept, slope), colour, shape in zip(
        _RIGIDITIES, arrays["cell/rigidities"].T, arrays["cell/lines"], DISTINCT, SYMBOLS, strict=False
    ):
        marks.append(line(x, curve, name.capitalize(), colour, width=1.4))
        if (start := result.values.get(f"a.{name}")) is not None:
            ends = np.array([start, (0.5 - intercept) / slope / Pcr])
            marks += [
                line(ends, intercept + slope * Pcr * ends, "", colour, "dot", 0.8),
                points([start], [1], "", colour, shape),
            ]
    marks += [
        line(x, arrays["cell/tau_b"], f"{symbol('τb')}, proposed", INK, "dash", 1.0),
        line(x, arrays["cell/tau_b_today"], f"{symbol('τb')}, AISI", GREY, "dashdot", 1.0),
    ]
    caption = (
        f"Pcr is {units.say(Pcr, 'force')}. A dotted line fits the steep part of its curve, "
        "and its marker is where that rigidity is taken to start falling."
    )
    x_axis = Axis(f"Axial load, {symbol('P')} / {symbol('Pcr')}", from_zero=True)
    y_axis = Axis("Tangent rigidity over gross", limits=(0, max(1.08, 1.02 * float(arrays["cell/rigidities"].max()))))
    return Chart("rigidities", "Tangent rigidities", x_axis, y_axis, marks, caption)


def cells_in(contents: Contents) -> pd.DataFrame:
    return contents.table[contents.is_cell & ("a.axial" in contents.table)]


def start_charts(contents: Contents) -> list[Chart]:
    """Return, for each rigidity, the load at which it starts to fall, against the first thing that is varied."""
    cells = cells_in(contents)
    along = place_along(contents, contents.varying[0], cells.index) if len(cells) > 1 and contents.varying else None
    if along is None:
        return []
    starts = {name: cells[f"a.{name}"].astype(float).dropna() for name in _RIGIDITIES}
    top = 1.08 * max([1.0, *(each.max() for each in starts.values() if len(each))])
    return [
        Chart(
            f"start-{name}",
            f"Where the {name} rigidity starts to fall",
            along.axis,
            Axis(_START, limits=(0, top)),
            [level(1.0), contents.points(along.spread(), values)],
            "From a straight line through the steep part of each cell's curve.",
            colour_by=contents.colour_for(contents.varying[0]),
        )
        for name, values in starts.items()
        if len(values)
    ]
