"""Engineering strain and stress from a tensile test's file, which may hold force and extension instead."""

import re

import numpy as np

from coldform.arrays import Floats
from coldform.errors import InputError
from coldform.tables import DataFile, Table, read_table, split_heading
from coldform.tables.headings import NO_UNIT, PERCENT, bare_unit
from coldform.units import to_base

_STRAIN, _STRESS, _FORCE = "strain|^eps|^ε", "stress|^sigma|^\N{GREEK SMALL LETTER SIGMA}", "force|load"
_EXTENSIONS = ("extensometer", "extension|elongation", "displacement|stroke|travel|crosshead|position")  # best first
_STRAIN_UNITS = dict.fromkeys((*NO_UNIT, "mm/mm", "in/in", "in./in.", "in./in", "m/m"), 1)
_STRAIN_UNITS |= dict.fromkeys(PERCENT, 100) | {"mm/m": 1000}
_STRAIN_UNITS |= dict.fromkeys(("microstrain", "με", "μm/m", "um/m", "ue"), 10**6)
_BARE_UNITS = {"force": "N", "length": "mm"}
_STEEL_STRENGTHS = (5.0, 5000.0)  # MPa, from the hottest steel to well above the strongest


def read_record(file: DataFile, area: float | None, gauge_length: float | None) -> tuple[Floats, Floats, list[str]]:
    """Return strain, stress in MPa and warnings. A size that is needed and not given is sought above the header."""
    table = read_table(file, lambda heading: re.search(f"{_STRESS}|{_FORCE}", heading.lower()))
    warnings: list[str] = []
    stress, (strain, has_unit) = _stress(table, area, warnings), _strain(table, gauge_length, warnings)
    known = np.isfinite(strain) & np.isfinite(stress)
    if np.count_nonzero(known) < 8 or stress[known].max() <= 0 or np.ptp(strain[known]) == 0:
        raise InputError(f"{file.name} needs at least 8 points of a test, with tension positive")
    strain, stress = strain[known], stress[known]
    if not _STEEL_STRENGTHS[0] < np.abs(stress).max() < _STEEL_STRENGTHS[1]:
        raise InputError(
            f"{file.name}: the stress reaches {np.abs(stress).max():.4g} MPa, which no steel has; check the units "
            "in the headings, where bare numbers are MPa and N"
        )
    if not has_unit and (np.ptp(strain) > 1 or _early_strain(strain, stress) > 0.015):
        strain = strain / 100  # no steel stretches so far, or so much while elastic
        warnings.append("the strain has no unit and is read as percent")
    if np.abs(strain).max() > 10:
        raise InputError(f"{file.name}: the strain reaches {np.abs(strain).max():.4g}; check the unit in its heading")
    return strain, stress, warnings


def _column(table: Table, pattern: str) -> int | None:
    names = [split_heading(heading)[0] for heading in table.header]
    found = [at for at, name in enumerate(names) if re.search(pattern, name) and not re.search("true|_rate", name)]
    if len(found) > 1:
        rivals = " and ".join(repr(table.header[at]) for at in found)
        raise InputError(f"{table.name} has both {rivals}; keep one, or rename the other")
    return found[0] if found else None


def _in_base_units(table: Table, column: int, kind: str, warnings: list[str]) -> Floats:
    unit = split_heading(table.header[column])[1]
    if unit in NO_UNIT and kind in _BARE_UNITS:
        warnings.append(f"{table.header[column]!r} names no unit, so it is read in {_BARE_UNITS[kind]}")
    try:
        scale = 1.0 if unit in NO_UNIT else to_base(f"1 {unit}", kind)
    except InputError as error:
        raise InputError(f"{table.name}, column {table.header[column]!r}: {error}") from None
    return table.numbers(column) * scale


def _no_columns(table: Table) -> InputError:
    return InputError(
        f"{table.name} needs a column of engineering strain or of extension, and one of engineering stress or of "
        f"force, headed such as strain and stress_MPa; it has {', '.join(table.header)}"
    )


def _stress(table: Table, area: float | None, warnings: list[str]) -> Floats:
    stress = _column(table, _STRESS)
    if stress is not None and not area:
        return _in_base_units(table, stress, "stress", warnings)
    if (force := _column(table, _FORCE)) is None:
        raise InputError(f"{table.name} has no column of force, so area has no use") if area else _no_columns(table)
    area = area or _noted(table, "(?:cross.?section(?:al)?_)?area", "area")
    area = area or _noted(table, "width", "length") * _noted(table, "thickness", "length")
    if not area:
        raise InputError(f"{table.name} holds force, so the coupon's area is needed: give material.area or --area")
    return _in_base_units(table, force, "force", warnings) / area


def _strain(table: Table, gauge_length: float | None, warnings: list[str]) -> tuple[Floats, bool]:
    """Return the strain, and whether its unit is known."""
    strain = None if gauge_length else _column(table, _STRAIN)
    extension = None
    if strain is None:
        extension = next((at for pattern in _EXTENSIONS if (at := _column(table, pattern)) is not None), None)
    if (column := extension if strain is None else strain) is None:
        if gauge_length:
            raise InputError(f"{table.name} has no column of extension, so gauge_length has no use")
        raise _no_columns(table)
    name, unit = split_heading(table.header[column])
    if strain is not None or (unit not in NO_UNIT and unit.casefold() in _STRAIN_UNITS):
        if unit.casefold() not in _STRAIN_UNITS:
            raise InputError(f"{table.name}: strain in {unit!r} is not understood; use mm/mm or %")
        return table.numbers(column) / _STRAIN_UNITS[unit.casefold()], bool(unit)
    gauge_length = gauge_length or _noted(table, "(?:extensometer_)?gau?ge_length|l0|le", "length")
    if not gauge_length:
        raise InputError(
            f"{table.name} holds extension, so the gauge length is needed: give material.gauge_length or --gauge-length"
        )
    doubt = f"{table.header[column]!r} may include the machine's own stretch, which lowers E; an extensometer does not"
    warnings += [doubt] if re.search(_EXTENSIONS[-1], name) else []
    return _in_base_units(table, column, "length", warnings) / gauge_length, True


def _noted(table: Table, pattern: str, kind: str) -> float:
    """Return a size from a line above the header, such as ``Width (mm),12.5`` or ``Width: 12.5 mm``; else zero."""
    for line, cells in table.notes:
        label, *rest = [part.strip() for cell in cells for part in re.split("[:=]", cell) if part.strip("# ")] or [""]
        name, unit = split_heading(label.lstrip("# "))
        if rest and re.fullmatch(rf"(?:specimen_|initial_|original_)?(?:{pattern})", name):
            written = " ".join([rest[0].replace(",", "."), *map(bare_unit, rest[1:2] or [unit])])
            try:
                if not (size := to_base(written, kind)) > 0:
                    raise InputError("it should be above zero")
            except InputError as error:
                raise InputError(f"{table.name}, line {line}: {label} is {written.strip()!r}: {error}") from None
            return size
    return 0.0


def _early_strain(strain: Floats, stress: Floats) -> float:
    """Return the strain gained between 10 and 40 % of the highest stress."""
    return float(np.ptp(np.interp([0.1 * stress.max(), 0.4 * stress.max()], np.maximum.accumulate(stress), strain)))
