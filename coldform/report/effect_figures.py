"""Figures of how strength depends on what a study varies."""

from itertools import cycle

import numpy as np
import pandas as pd

from coldform.report.contents import FEW_LEVELS, Contents
from coldform.report.design_figures import reference_marks, references_of
from coldform.report.figure import (
    DASHES,
    DISTINCT,
    INK,
    PALE,
    Axis,
    Chart,
    category_axis,
    file_name,
    line,
    log_axis,
    symbol,
)
from coldform.report.quantities import counted, noun, short, words
from coldform.report.result_figures import path_axes, path_of
from coldform.studies.columns import Loading
from coldform.studies.result import Result

MOST_PATHS = 8
_MOST_CATEGORIES = 30
_MOST_THREADS = 150


def _along(contents: Contents, column: str, rows: pd.Index) -> tuple[pd.Series, Axis, bool] | None:
    """Return each row's place on an axis for a column, the axis, and whether its places are categories."""
    numbers, title = contents.numbers(column)[0], contents.title(column)
    if numbers is not None and (levels := np.unique(numbers[rows].dropna())).size:
        finite = levels[np.isfinite(levels)]
        if len(finite) == len(levels) or len(levels) > _MOST_CATEGORIES:
            if finite[0] > 0 and finite[-1] > 50 * finite[0]:
                return numbers, log_axis(title, finite), False
            whole = len(levels) <= 5
            return numbers, Axis(title, ticks=tuple((each, words(each)) for each in levels if whole)), False
    values = (contents.table[column] if numbers is None else numbers)[rows]
    index, names = pd.factorize(values, sort=numbers is not None, use_na_sentinel=False)
    if len(names) > _MOST_CATEGORIES:
        return None
    return pd.Series(index, rows, float), category_axis(title, [short(words(name), 22) for name in names]), True


def _strength_axis(contents: Contents, loading: Loading) -> Axis:
    return Axis(contents.units.title(f"Ultimate {noun(loading)}", loading.dimension))


def sweep_chart(contents: Contents, loading: Loading, key: str) -> Chart | None:
    """Return the effect of one swept key, on cases that are alike in everything else."""
    peaks = contents.peaks(loading)
    if peaks[key].nunique() < 2 or not (along := _along(contents, key, peaks.index)):
        return None
    x, x_axis = along[0][peaks.index], along[1]
    others = [peaks[name] for name in contents.varying if name != key]
    family = peaks.groupby(others, sort=False, dropna=False).ngroup() if others else pd.Series(0, peaks.index)
    strength, first = peaks[loading.ultimate], x.min()
    name, title = contents.figure_name(loading, f"effect-{file_name(key)}"), f"Effect of {short(key)}"
    if family.nunique() == 1:
        y, order = contents.units.of(strength, loading.dimension), x.sort_values().index
        marks = [line(x[order].to_numpy(), y[order].to_numpy(), colour=PALE), contents.points(x, y)]
        return Chart(name, title, x_axis, _strength_axis(contents, loading), marks, "All else is equal.")
    ratio = (strength / family.map(strength[x == first].groupby(family).first())).dropna()
    threads = pd.DataFrame({"x": x, "y": ratio, "family": family}).dropna().sort_values(["family", "x"])
    means, count = threads.groupby("x")["y"].mean(), threads["family"].nunique()
    marks = [contents.points(x, ratio), line(means.index.to_numpy(), means.to_numpy(), "Mean", INK, width=1.6)]
    if count <= _MOST_THREADS:
        breaks = np.flatnonzero(np.diff(threads["family"])) + 1
        joined = (np.insert(threads[axis].to_numpy(float), breaks, np.nan) for axis in "xy")
        marks.insert(0, line(next(joined), next(joined), colour=PALE, width=0.5))
    base, unit = short(words(contents.converted[key][x.index[x == first]].iloc[0]), 16), contents.numbers(key)[1]
    caption = (
        f"Each of {counted(count, 'member')} over its own strength at {key} = {f'{base} {unit}'.strip()}, "
        f"all else equal. The ratio runs from {ratio.min():.3f} to {ratio.max():.3f}."
    )
    at = f"{base} {unit}" if unit else f"{short(key.rpartition('.')[2], 16)} = {base}"
    y_axis = Axis(f"{symbol(loading.ultimate)} / {symbol(loading.ultimate)} at {at}")
    return Chart(name, title, x_axis, y_axis, marks, caption, colour_by=contents.colour_for(key))


def scatter_chart(contents: Contents, loading: Loading, column: str) -> Chart | None:
    """Return strength against any column; over the yield strength, where members differ and none was tested."""
    peaks = contents.peaks(loading)
    if peaks[column].nunique(dropna=False) < 2 or not (along := _along(contents, column, peaks.index)):
        return None
    x, x_axis, is_category = along
    if is_category:  # spread out in the table's order, so that no point hides another
        x = x + 0.6 * ((x.groupby(x).cumcount() + 0.5) / x.groupby(x).transform("size") - 0.5)
    at_yield, sampled = peaks[loading.at_yield], contents.options.sampling and column in contents.options.sampling.vary
    tested = list(reference_marks(contents, loading, x))
    if sampled or references_of(contents, loading) or at_yield.max() < 1.1 * at_yield.min():
        y, y_axis = contents.units.of(peaks[loading.ultimate], loading.dimension), _strength_axis(contents, loading)
    else:
        y, y_axis = peaks[loading.ultimate] / at_yield, Axis(f"{symbol(loading.ultimate)} / {symbol(loading.at_yield)}")
    return Chart(
        contents.figure_name(loading, f"against-{file_name(column)}"),
        f"Strength against {short(column)}",
        x_axis,
        y_axis,
        [contents.points(x, y), *tested],
        "Blue circles are the shell's. " * bool(tested) + "Other inputs vary too." * (len(contents.varying) > 1),
        colour_by="" if tested else _second_column(contents, column),
    )


def _second_column(contents: Contents, column: str) -> str:
    """Return a column to colour by that says something which the axis does not."""
    table = contents.table.loc[contents.shown]
    levels = table.groupby(column, dropna=False)
    telling = (name for name in contents.varying if name != column and levels[name].nunique().max() > 1)
    return next((name for name in telling if table[name].nunique() <= FEW_LEVELS), "")


def paths_chart(contents: Contents, loading: Loading, results: dict[int, Result]) -> Chart:
    """Return the load paths of a few cases, which are given by their rows in the table."""
    table = contents.converted.loc[list(results)]
    keys: list[str] = []
    for name in contents.varying:
        if len(table[[*keys, name]].drop_duplicates()) > (len(table[keys].drop_duplicates()) if keys else 1):
            keys.append(name)
    marks = [
        line(*path_of(result, contents.units), short(words(list(table.loc[row, keys or ["case"]]))), colour, dash)
        for (row, result), colour, dash in zip(results.items(), cycle(DISTINCT), cycle(DASHES))
    ]
    named_by = [f"{key} ({unit})" if (unit := contents.numbers(key)[1]) else key for key in keys or ["case"]]
    name, caption = contents.figure_name(loading, "paths"), f"Each curve is named by its {', '.join(named_by)}."
    return Chart(name, "Load paths", *path_axes(loading, contents.units), marks, caption)
