"""The tables of a report, with headings for a reader."""

from dataclasses import dataclass

import pandas as pd

from coldform.report.contents import Contents
from coldform.report.quantities import decimals_for, noun
from coldform.studies.columns import Loading
from coldform.studies.summary import OVERALL, fit_statistics, solver_comparison, strength_percentiles

_HEADINGS = {"cov": "COV", "phi": "φ", "published_cov": "Published COV", "published_phi": "Published φ"}


@dataclass(frozen=True, eq=False)
class Table:
    """``name`` is fit for a file. ``decimals`` is how far its numbers are rounded for reading; None is four figures."""

    name: str
    title: str
    frame: pd.DataFrame
    note: str = ""
    decimals: int | None = 3


def tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that say nothing, and write the headings as words."""
    frame = frame.dropna(axis="columns", how="all").infer_objects()
    idle = [name for name in ("solver",) if name in frame and frame[name].nunique() == 1]
    idle += ["group"] if "group" in frame and (frame["group"] == OVERALL).all() else []
    names = {name: _HEADINGS.get(name, name[:1].upper() + name[1:].replace("_", " ")) for name in frame.columns}
    return frame.drop(columns=idle).rename(columns=names).reset_index(drop=True)


def statistics_tables(contents: Contents) -> list[Table]:
    """Return the statistics of all cases, and then of each group."""
    statistics = fit_statistics(contents.table, contents.options.summary)
    if statistics.empty:
        return []
    statistics = statistics[statistics["cases"] > 0]
    overall = statistics["group"] == OVERALL
    note = (
        "Each ratio is a strength over its prediction, so below 1 is unsafe. "
        "φ is the LRFD resistance factor of AISI S100-16 K2.1.1, and needs three cases."
    )
    tables = [
        Table("statistics", "Strength over prediction", tidy(statistics[overall]), note),
        Table("statistics-by-group", f"By {', '.join(contents.options.summary.group_by)}", tidy(statistics[~overall])),
    ]
    return [table for table in tables if len(table.frame)]


def percentile_table(contents: Contents, loading: Loading) -> Table:
    frame = strength_percentiles(contents.table, contents.options.summary, loading)
    for name in frame.filter(like="%").columns:
        frame[name] = contents.units.of(frame[name], loading.dimension)
    title = contents.units.title(f"Percentiles of the ultimate {noun(loading)}", loading.dimension)
    return Table(
        contents.figure_name(loading, "percentiles"),
        title,
        tidy(frame),
        decimals=decimals_for(frame["50 %"]) if len(frame) else 0,
    )


def solver_table(contents: Contents) -> Table:
    return Table("solvers", "Solvers compared", tidy(solver_comparison(contents.table)))
