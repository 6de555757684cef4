"""The data that the page's scripts work on: the table of cases, the colourings, and each case's figures."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from coldform.errors import InputError
from coldform.report.colouring import colouring_by
from coldform.report.contents import Contents
from coldform.report.figure import VIRIDIS, Solid
from coldform.report.outline import Report, result_at
from coldform.report.packing import pack
from coldform.report.quantities import counted, decimals_for
from coldform.report.stored_case import CaseFigures, case_figures
from coldform.studies.columns import described_columns
from coldform.studies.store import Store

# These keep the page quick to write and to open. Cases that were asked for by their ids are always whole.
MOST_CASE_BYTES = 17_000_000
MOST_OPENED = 1000
MOST_SIGNATURES = 150
_KEPT_FOR_CURVES = 3000  # bytes a case, which no shape may take
_BRIEF_INPUTS = 7
_MOST_COLOURINGS = 60


def study_data(report: Report) -> str:
    contents = report.contents
    figures = {figure.name: figure for figure in report.figures}
    colours = [*contents.varying[:_MOST_COLOURINGS], *(getattr(each, "colour_by", "") for each in figures.values())]
    data = {
        "figures": figures,
        "colourings": {name: colouring_by(contents, name) for name in dict.fromkeys(colours) if name},
        "columns": list(_columns(contents)),
        "attention": contents.needs_attention[contents.shown].tolist(),
        "ramp": VIRIDIS,
    }
    return pack(data)


def _columns(contents: Contents) -> Iterator[dict[str, Any]]:
    """Yield the table's columns, and shell over each prediction. The ``brief`` ones show at first."""
    table, described = contents.converted.loc[contents.shown], set(described_columns(contents.table))
    brief = {"case", "status", *contents.varying[:_BRIEF_INPUTS], *contents.options.summary.references}
    brief |= {"message"} if (contents.table["message"] != "").any() else set()
    brief |= {name for loading in contents.loadings for name in (loading.ultimate, loading.critical)}

    def column(name: str, values: pd.Series, unit: str, is_brief: bool) -> dict[str, Any]:
        numeric = pd.api.types.is_numeric_dtype(values.infer_objects())
        flags: dict[str, Any] = {"numeric": numeric, "brief": is_brief, "input": name in described}
        if pd.api.types.is_float_dtype(values) and name not in described:
            flags["decimals"] = decimals_for(values)
        return {"name": name, "unit": unit, **flags, "values": [_cell(value) for value in values.tolist()]}

    first = ["case", *(name for name in contents.varying if name in described)]
    for name in (name for name in dict.fromkeys([*first, *table.columns]) if name != "message"):
        is_text = pd.api.types.is_string_dtype(table[name].dropna())
        yield column(name, table[name], "" if is_text else contents.units.of_column(name), name in brief)
    for loading in contents.loadings:
        for method in contents.methods(loading):
            ratios = table[loading.ultimate] / table[loading.nominal + method].astype(float)
            name = f"{loading.ultimate}/{loading.nominal}{method}"
            yield column(name, ratios.where(table["status"] == "peak"), "", True) | {"decimals": 3}
    yield column("message", table["message"], "", "message" in brief) | {"numeric": False}


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return None if math.isnan(value) else str(value) if math.isinf(value) else float(f"{value:.10g}")
    return value if value is None or type(value) is int else None if value is pd.NA else str(value)


class Opened(NamedTuple):
    """The packed figures of each case by its place in the page's table, and what was left out."""

    cases: dict[int, str]
    omissions: list[str]


def case_data(store: Store, report: Report) -> Opened:
    contents, packed, signatures = report.contents, {}, set[str]()
    wanted = set(contents.table.index[contents.table["case"].isin(contents.wanted)])
    rows = contents.by_priority[: min(max(MOST_OPENED, len(wanted)), len(contents.shown))]
    room, no_shape, no_signature = MOST_CASE_BYTES - _KEPT_FOR_CURVES * len(rows), 0, 0
    for row in rows:
        inputs = report.inputs[row]
        strip = repr([inputs["section"], inputs["material"]["nu"], *map(inputs["member"].get, ("load", "sense"))])
        if has_signature := (row in wanted or strip in signatures or len(signatures) < MOST_SIGNATURES):
            signatures.add(strip)
        try:
            found = case_figures(result_at(store, contents, row), inputs, contents.units, signature=has_signature)
        except InputError as error:  # its file is gone, or damaged
            found = CaseFigures([], [f"{error}"[:1].upper() + f"{error}."[1:]])
        remedy = f"`coldform report DIR --case {contents.table.at[row, 'case']!s}` puts it in."
        if not has_signature:
            no_signature += 1
            found.notes.append(f"The signature curve is left out to save time; {remedy}")
        text = pack(found._asdict())
        flat = [figure for figure in found.figures if not isinstance(figure, Solid)]
        if len(text) - _KEPT_FOR_CURVES > room and len(flat) < len(found.figures) and row not in wanted:
            no_shape += 1
            text = pack({"figures": flat, "notes": [*found.notes, f"The shape is left out to save room; {remedy}"]})
        room -= len(text) - _KEPT_FOR_CURVES
        packed[int(contents.shown.get_loc(row))] = text  # type: ignore[arg-type]
    return Opened(packed, list(_omissions(contents, len(rows), no_shape, no_signature)))


def _omissions(contents: Contents, opened: int, no_shape: int, no_signature: int) -> Iterator[str]:
    total, listed = len(contents.table), len(contents.shown)
    if listed < total:
        yield (
            f"The table and the points of the charts are {listed:,} of the {total:,} results: a random sample, in "
            "which those that need attention have up to half the places. Statistics, means and histograms use them all."
        )
    if opened < listed:
        yield f"{opened:,} of those listed open with their figures; the rest open with their numbers alone."
    if no_shape:
        yield f"The 3D shape is left out of {counted(no_shape, 'case')}."
    if no_signature:
        yield f"The signature curve is left out of {counted(no_signature, 'case')}."
