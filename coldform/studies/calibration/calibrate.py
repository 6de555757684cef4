"""From observations to statistics, and to a fitted equation."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from coldform.arrays import Floats
from coldform.design.forms import FORMS, Form
from coldform.design.formula import parse_formula
from coldform.design.reliability import fit_of, partial_factor
from coldform.design.variables import VARIABLES
from coldform.errors import InputError, join_messages
from coldform.settings import suggest
from coldform.studies.calibration.fitting import estimate, held_out
from coldform.studies.calibration.observations import Observations
from coldform.studies.calibration.options import CalibrationOptions
from coldform.studies.calibration.outcome import Calibration
from coldform.studies.calibration.record import save_calibration
from coldform.studies.calibration.sources import read_source
from coldform.studies.summary import OVERALL, group_name

# Any other unknown name is more likely a misspelt variable than a coefficient.
_COEFFICIENT = re.compile(r"([a-zBCDKk]|alpha|beta|gamma|delta|eta)_?\d*")
_WIDEST_MISS = 1000
_RANGES = ("lam", "n", "e", "flange/web", "lip/flange", "Pne/Py", "Mne/My")
_RANGES_IF_USED = ("t", "fy", "temperature")


def calibrate(source: str | Path | pd.DataFrame, options: CalibrationOptions) -> Calibration:
    data = Observations(read_source(source), options.test, options.solver)
    for name in options.by:
        data.column(name)
    predictions = data.predictions(options.predicted)
    fitted: dict[str, Any] = {}
    if options.form or options.formula is not None:
        more, fitted = _fit(data, options)
        predictions |= more
    statistics = pd.DataFrame(_statistics(data, predictions, options))
    if statistics.empty:
        cause = f" by {', '.join(predictions)}" if predictions else ""
        advice = "name their columns with --predicted, or fit a --form"
        raise InputError(join_messages(f"{data.name} has no predictions{cause}", *data.notes, advice))
    rows = pd.DataFrame({"test": data.tests} | predictions, index=data.table.index)
    found = Calibration(data.name, data.test, statistics, rows, tuple(data.notes), **fitted)
    if fitted and not isinstance(source, pd.DataFrame) and Path(source).is_dir():
        try:
            save_calibration(Path(source), found, data, options.form)
        except InputError as error:  # a store may be read-only
            return replace(found, notes=(*found.notes, f"the report will not show this fit: {error}"))
    return found


def _statistics(
    data: Observations, predictions: dict[str, Floats], options: CalibrationOptions
) -> Iterator[dict[str, Any]]:
    groups = {}
    if options.by:
        numbered = data.table.reset_index(drop=True)
        for values, rows in numbered.groupby([data.column(name) for name in options.by], sort=False, dropna=False):
            groups[group_name(values)] = rows.index.to_numpy()
    for name, predicted in predictions.items():
        for group, chosen in (*groups.items(), (OVERALL, np.arange(len(predicted)))):
            chosen = chosen[predicted[chosen] > 0]
            if not len(chosen):
                continue
            tests = data.tests[chosen]
            ratios = tests / predicted[chosen]
            fit = fit_of(ratios)
            yield (
                {"prediction": name, "group": group, "cases": fit.cases, "mean": fit.mean, "cov": fit.cov}
                | {"least": ratios.min(), "most": ratios.max(), "unsafe": float(np.mean(ratios < 1)), "phi": fit.phi}
                | {"gamma_M": partial_factor(tests, predicted[chosen], options.basic_cov, options.overstrength)}
                | ({"scale": fit.phi / options.phi} if options.phi else {})
            )


def _form(data: Observations, options: CalibrationOptions) -> Form:
    """Return the formula, and the coefficients in it with the start of each; NaN where none is given."""
    if options.form:
        formula, start = FORMS[options.form]
        if data.in_bending:
            if options.form not in ("winter", "dsm"):
                raise InputError(f"the form {options.form} is for columns; for beams fit winter, dsm or a formula")
            formula, start = FORMS[options.form].for_beams()
    else:
        formula, known = options.formula or "", data.known_names()
        start = {name: np.nan for name in parse_formula(formula).names if name not in known or name in options.start}
        for name in start:
            if name not in options.start and not _COEFFICIENT.fullmatch(name):
                hint = suggest(name, sorted(known)).partition("choose")[0].rstrip("?")
                raise InputError(
                    f"{name} is neither a variable nor a column of {data.name}; "
                    f"{hint + ', or ' if hint else ''}to make it a coefficient, give it a start: --start {name}=1"
                )
        for name in parse_formula(formula).names:
            if name not in start and name not in VARIABLES and _COEFFICIENT.fullmatch(name):
                data.notes.append(f"{name} is read from the column of that name; --start {name}=1 would fit it instead")
    if not start:
        raise InputError("the formula has no coefficient to fit; name them a, b, c, and so on")
    for name in options.start:
        if name not in start:
            raise InputError(f"start: {name} is not a coefficient of the equation; {suggest(name, start)}")
    return Form("\n".join(line.strip() for line in formula.strip().splitlines()), start | options.start)


def _starts(given: Floats, seed: int) -> list[Floats]:
    """A coefficient with no start gets several, since one guess can end in a poor local minimum."""
    if not np.isnan(given).any():
        return [given]
    drawn = np.random.default_rng(seed).uniform(0.05, 1.5, (12, len(given)))
    return [np.where(np.isnan(given), guess, given) for guess in (1.0, 0.5, 0.1, *drawn)]


def _fit(data: Observations, options: CalibrationOptions) -> tuple[dict[str, Floats], dict[str, Any]]:
    text, start = _form(data, options)
    formula, tests, given = parse_formula(text), data.tests, np.array(list(start.values()))
    variables = data.variables([name for name in formula.names if name not in start])
    if len(tests) < max(len(start) + 1, 3):
        raise InputError(f"{data.name} has {len(tests)} rows, too few to fit {len(start)} coefficients")

    def predict(values: Floats) -> Floats:
        return np.broadcast_to(formula(variables | dict(zip(start, values, strict=True))), tests.shape)

    sections = data.sections(options.section)
    values, margins = estimate(predict, tests, sections, _starts(given, options.seed))
    fitted = predict(values)
    if (bad := ~(np.isfinite(fitted) & (fitted > 0))).any():
        raise InputError(
            f"{data.name}, {data.place(bad)}: at its best fit the formula gives {fitted[bad][0]:.4g}; "
            "check it, or give other values with --start"
        )
    if np.ptp(np.log(fitted / tests)) > np.log(_WIDEST_MISS):
        cause = f"at its best fit the formula's misses still differ over {_WIDEST_MISS} times from row to row"
        raise InputError(join_messages(f"{data.name}: {cause}", *data.notes))
    predictions = ({} if np.isnan(given).any() else {"start": predict(given)}) | {"fitted": fitted}
    count = int(sections.max()) + 1
    # Each fold starts afresh where it can, so that it owes nothing to the sections it is to predict.
    crossed = held_out(
        predict, tests, sections, values if np.isnan(given).any() else given, options.folds, options.seed
    )
    if crossed is None:
        data.notes.append(f"{count} section{'s are' if count > 1 else ' is'} too few to cross-validate")
    else:
        predictions["held out"] = crossed
        data.notes.append(f"held out: each of {count} sections in turn, in {min(options.folds, count)} folds")
        if failed := int((~(crossed > 0)).sum()):
            data.notes.append(f"{failed} held-out predictions were not above zero, and are not counted")
    if count <= len(start):
        data.notes.append("with so few sections the intervals take the rows as independent, and may be too narrow")
    if loose := [name for name, margin in zip(start, margins, strict=True) if np.isinf(margin)]:
        data.notes.append(f"the data do not settle {', '.join(loose)}: other values fit as well")
    scale = fit_of(tests / fitted).phi / options.phi if options.phi else 1.0
    if options.phi:
        predictions["scaled"] = scale * fitted
    columns = {"value": values, "low": values - margins, "high": values + margins, "start": given}
    coefficients = pd.DataFrame(columns, index=pd.Index(list(start), name="coefficient"))
    valid = _ranges(data, [*_RANGES, *(name for name in _RANGES_IF_USED if name in variables)])
    return predictions, {"formula": text, "coefficients": coefficients, "scale": scale, "valid": valid}


def _ranges(data: Observations, expressions: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Return the span of each expression that the data give. Rounding it outwards keeps the data inside."""
    formulas = {text: parse_formula(text) for text in expressions}
    variables = data.variables({name for formula in formulas.values() for name in formula.names}, required=False)
    found = {text: each(variables) for text, each in formulas.items() if set(each.names) <= set(variables)}
    return {
        text: (float(f"{values.min() * 0.995:.3g}"), float(f"{values.max() * 1.005:.3g}"))
        for text, values in found.items()
        if not np.isnan(values).any()
    }
