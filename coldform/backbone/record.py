"""Reading a beam test: force and deflection, or moment and rotation, for one specimen or several."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coldform.arrays import Floats
from coldform.backbone.curve import Curve
from coldform.errors import InputError
from coldform.settings import suggest
from coldform.tables import DataFile, Table, read_table, split_heading
from coldform.tables.headings import NO_UNIT, plain_name
from coldform.units import is_unit_of, to_base

# Searched in this order, since "load point deflection" is a deflection.
_NAMES = {
    "angle": r"rot(ation)?s?|theta|θ|angle",
    "length": r"displ?(acement)?s?|defl?(ection|ormation)?s?|delta|δ|stroke|extension|position|travel|lvdt|d|u",
    "moment": r"moments?|m",
    "force": r"forces?|loads?|p|f",
}
_BARE_UNITS = {"angle": "rad", "length": "mm", "moment": "N mm", "force": "N"}
_WORDS = {"angle": "rotation", "length": "deflection", "moment": "moment", "force": "force"}
_SPECIMEN = r"(curve|test|specimen|beam|sample)?(name|id|label|no|number)?"


@dataclass(frozen=True, eq=False)
class Record:
    """A file's curves by specimen, in N and mm or in N mm and rad.

    Attributes:
        is_list: Whether a column names the specimens.
        needs_span: Whether it is of moment against deflection, which is then in mm.
    """

    curves: dict[str, Curve]
    is_moment: bool
    is_list: bool
    warnings: list[str]
    needs_span: bool = False


def read_record(file: DataFile, load: str | None = None, deflections: Sequence[str] = ()) -> Record:
    """Read the columns named, or else those that the headings suggest. Several deflections are averaged."""
    table = read_table(file, lambda heading: _kind_of(heading) is not None)
    kinds = [_kind_of(heading) for heading in table.header]
    loaded = [_named(table, load)] if load else []
    moved = [_named(table, name) for name in deflections]
    chosen = {kinds[column] for column in (*loaded, *moved)}
    is_moment = bool(chosen & {"moment", "angle"}) if chosen - {None} else {"moment", "angle"} <= set(kinds)
    action, motion = ("moment", "angle") if is_moment else ("force", "length")
    has_moment = "moment" in chosen or ("moment" in kinds and "force" not in kinds and not loaded)
    if needs_span := has_moment and ("length" in chosen or ("length" in kinds and "angle" not in kinds and not moved)):
        is_moment, action, motion = False, "moment", "length"
    loaded = loaded or [_only(table, kinds, action, "--load")]
    moved = moved or [_only(table, kinds, motion, "--deflection")]

    warnings: list[str] = []
    loads = _in_base_units(table, loaded[0], action, warnings)
    gauges = [_in_base_units(table, column, motion, warnings) for column in moved]
    with np.errstate(all="ignore"):  # gauges that face each other would cancel
        motions = np.mean([-gauge if np.nansum(gauge * gauges[0]) < 0 else gauge for gauge in gauges], axis=0)
    if motion == "length" and any(re.search("mid|cent(re|er)", table.header[column].lower()) for column in moved):
        warnings.append(
            "the deflection is taken to be at the loads; one at mid-span is larger, by 15 % at third points"
        )
    complete = np.isfinite(loads + motions)
    if halves := int((np.isfinite(loads) != np.isfinite(motions)).sum()):
        warnings.append(f"{halves} rows with a load or a deflection alone are left out")
    names = _specimens(table, [*loaded, *moved])
    rows: dict[str, list[int]] = {} if names else {file.name: []}
    for row in np.flatnonzero(complete):
        rows.setdefault(names[row] if names else file.name, []).append(int(row))
    if not rows:
        raise InputError(f"{file.name} has no row with both a load and a deflection")
    curves = {name: Curve(motions[at], loads[at]) for name, at in rows.items()}
    return Record(curves, is_moment, bool(names), warnings, needs_span)


def four_point(curve: Curve, shear_span: float) -> Curve:
    """Convert the sum of the two loads and the mean deflection under them: M = P a / 2 and theta = delta / a."""
    return Curve(curve.rotation / shear_span, curve.moment * shear_span / 2)


def _kind_of(heading: str) -> str | None:
    name, unit = split_heading(heading)
    words = re.findall(r"[^\W\d_]+", name)
    fitting = [kind for kind in _NAMES if is_unit_of(unit, kind)] or list(_NAMES)
    for kind in fitting:
        # One letter is a symbol only where it stands alone.
        if any(re.fullmatch(_NAMES[kind], word) and (len(word) > 1 or len(words) == 1) for word in words):
            return kind
    return fitting[0] if len(fitting) == 1 and fitting != ["length"] else None


def _named(table: Table, wanted: str) -> int:
    for spell in (str, lambda heading: split_heading(heading)[0]):
        for column, heading in enumerate(table.header):
            if plain_name(spell(heading)) == plain_name(wanted):
                return column
    raise InputError(f"{table.name} has no column {wanted!r}; {suggest(wanted, table.header)}")


def _only(table: Table, kinds: list[str | None], kind: str, option: str) -> int:
    found = [column for column, each in enumerate(kinds) if each == kind]
    if not found and kind == "length":
        found = [column for column, heading in enumerate(table.header) if is_unit_of(split_heading(heading)[1], kind)]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(repr(table.header[column]) for column in (found or range(len(table.header)))[:12])
    raise InputError(
        f"{table.name} has {'more than one' if found else 'no'} column of {_WORDS[kind]} among {listed}; head two "
        f"columns as 'force (kN)' and 'displacement (mm)', or 'moment (kN m)' and 'rotation (rad)', or use {option}"
    )


def _in_base_units(table: Table, column: int, kind: str, warnings: list[str]) -> Floats:
    heading = table.header[column]
    name, unit = split_heading(heading)
    if name.endswith("_k") and unit[:1] in ("N", "n"):  # "Force K N" is in kN, not in N
        unit = f"k{unit}"
    if unit in NO_UNIT:
        unit = _BARE_UNITS[kind]
        warnings.append(f"{heading!r} has no unit, so it is read in {unit}")
    try:
        scale = to_base(f"1 {unit}", kind)
    except InputError:
        raise InputError(f"{table.name}: {unit!r} in {heading!r} is not a unit of {_WORDS[kind]}") from None
    return table.numbers(column) * (math.radians(scale) if kind == "angle" else scale)


def _specimens(table: Table, used: list[int]) -> list[str]:
    """Return each row's specimen, if a column names them. A blank cell continues the one above."""
    for column, heading in enumerate(table.header):
        if column not in used and plain_name(heading) and re.fullmatch(_SPECIMEN, plain_name(heading)):
            names = [row[column] for row in table.rows]
            for row in range(1, len(names)):
                names[row] = names[row] or names[row - 1]
            if 2 * len(set(names)) <= len(names):  # otherwise it numbers the readings
                return names
    return []
