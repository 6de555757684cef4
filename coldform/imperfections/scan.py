"""Measured imperfections: reading a scan, and laying it on a mesh.

A scan has a column of positions along the member, and any of these profiles, which add up:

- ``bow``, ``camber`` and ``twist`` move the whole section.
- A line, such as ``web@0.5``, is a plate's own motion, into the section, at a share of its width. The web
  runs from top to bottom, and ``flange`` and ``flange2`` from the web to their tips.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from coldform.arrays import Floats
from coldform.errors import InputError, fitting
from coldform.imperfections.modes import twist_motion
from coldform.imperfections.series import Series, fit_series, sines
from coldform.meshing.grid import MemberMesh
from coldform.sections.midline import Midline
from coldform.sections.properties import section_properties
from coldform.sections.shapes import Section
from coldform.settings import suggest
from coldform.tables import DataFile, Table, read_table, split_heading
from coldform.units import to_base

Profile = tuple[str, float]  # a plate and a share of its width; or bow, camber or twist, and zero

WHOLE_SECTION = ("bow", "camber", "twist")
_POSITIONS = ("z", "x", "position", "distance")
_FIVE_LINES = (("flange", 1.0), ("web", 0.0), ("web", 0.5), ("web", 1.0), ("flange2", 1.0))
_NAMES: dict[str, Profile] = {
    **{name: (name, 0.0) for name in WHOLE_SECTION},
    **dict(zip(("flange_top", "web_top", "web_middle", "web_bottom", "flange_bottom"), _FIVE_LINES, strict=True)),
    **{f"line{number}": line for number, line in enumerate(_FIVE_LINES, start=1)},
    "web": ("web", 0.5),
    "flange_east": ("flange", 1.0),
    "flange_west": ("flange2", 1.0),
}


@dataclass(frozen=True, eq=False)
class Scan:
    """Fitted profiles in mm, or radians for twist, with the heading each had in the file."""

    length: float
    profiles: dict[Profile, Series]
    headings: dict[Profile, str]
    warnings: tuple[str, ...]
    measured: dict[Profile, tuple[Floats, Floats]]  # each profile's points: shares of the length, and values

    def offsets(self, meshed: MemberMesh) -> Floats:
        """Return each node's offset in y and z."""
        shares, offsets = meshed.mesh.chart[:, 0] / meshed.length, np.zeros((len(meshed.mesh.nodes), 2))
        for profile, series in self.profiles.items():
            across = unit_motion(profile, list(self.profiles), meshed.section, meshed.midline)
            offsets += meshed.at_nodes(across) * (sines(shares, len(series.amplitudes)) @ series.amplitudes)[:, None]
        return offsets

    def with_amplitudes(self, amplitudes: dict[Profile, Floats]) -> "Scan":
        profiles = {name: replace(self.profiles[name], amplitudes=values) for name, values in amplitudes.items()}
        return replace(self, profiles=profiles)


@lru_cache(maxsize=64)
def fit_scan(file: DataFile, terms: int, length: float | None = None) -> Scan:
    """Fit every profile of a scan. Without a length, the member ends at the last position."""
    table = read_table(file, lambda heading: split_heading(heading)[0] in _NAMES or "@" in heading)
    warnings: list[str] = []
    position, columns = _read_columns(table, warnings)
    length = length or float(np.nanmax(position))
    if np.nanmin(position) < -0.02 * length or np.nanmax(position) > 1.02 * length or length <= 0:
        raise InputError(
            f"{file.name} runs from {np.nanmin(position):g} to {np.nanmax(position):g} mm, "
            f"outside the member's 0 to {length:g} mm"
        )
    profiles, headings, measured = {}, {}, {}
    for profile, (heading, values) in columns.items():
        known = np.isfinite(position) & np.isfinite(values)
        if len(np.unique(position[known])) < 3:
            warnings.append(f"{heading} in {file.name} has under 3 points and is left out")
            continue
        if (covered := np.ptp(position[known]) / length) < 0.5:
            warnings.append(f"{heading} in {file.name} covers only {covered:.0%} of the length")
        measured[profile] = (position[known] / length, values[known])
        with fitting(f"{heading} in {file.name}"):
            profiles[profile], headings[profile] = fit_series(*measured[profile], terms), heading
    if not profiles:
        raise InputError(f"{file.name} has no profile with at least 3 points")
    return Scan(length, profiles, headings, tuple(warnings), measured)


def _read_columns(table: Table, warnings: list[str]) -> tuple[Floats, dict[Profile, tuple[str, Floats]]]:
    position: Floats | None = None
    columns: dict[Profile, tuple[str, Floats]] = {}
    for index, heading in enumerate(table.header):
        name, unit = split_heading(heading)
        if not _is_position_or_profile(name):
            warnings.append(f"{heading or 'a column with no heading'} in {table.name} is not a profile and is left out")
            continue
        values = table.numbers(index)
        try:
            if name in _POSITIONS and position is None:
                position = values * to_base(f"1 {unit or 'mm'}", "length")
                continue
            profile = _profile_named(name)
            if profile in columns:
                raise InputError(f"it is the same line as {columns[profile][0]!r}")
            if name == "twist" and not unit:
                raise InputError("say its unit, as twist_rad or twist_deg")
            scale = (
                math.radians(to_base(f"1 {unit}", "angle"))
                if name == "twist"
                else to_base(f"1 {unit or 'mm'}", "length")
            )
        except InputError as error:
            raise InputError(f"{table.name}, column {heading!r}: {error}") from None
        columns[profile] = (heading, values * scale)
    if position is None or not np.isfinite(position).any():
        raise InputError(f"{table.name} needs a column of positions along the member, headed z_mm")
    return position, columns


def _is_position_or_profile(name: str) -> bool:
    """A name near to a profile's counts, so that a slip is refused and its column not left out."""
    words = "|".join(("bow", "camber", "twist", "web", "flange", "lip", "line", "@"))
    return name in _POSITIONS or bool(re.search(words, name)) or suggest(name, _NAMES).startswith("did")


def _profile_named(name: str) -> Profile:
    line = re.fullmatch(r"(web|flange|flange2)_?@_?(0(?:\.\d+)?|1(?:\.0*)?)", name)
    if line and (line[1] == "web" or float(line[2]) > 0):
        return line[1], float(line[2])
    name = re.sub(r"^line_", "line", name)
    if name not in _NAMES:
        raise InputError(f"it is not a known profile; {suggest(name, [*_NAMES, 'web@0.25', 'flange@0.9'])}")
    return _NAMES[name]


def unit_motion(profile: Profile, measured: list[Profile], section: Section, midline: Midline) -> Floats:
    """Return the motion of the midline's points when one profile is 1 and the others measured are 0."""
    name, points = profile[0], midline.points
    if name == "twist":
        return twist_motion(section, points)
    if name in WHOLE_SECTION:
        properties = section_properties(section)
        return np.tile(properties.minor_direction if name == "bow" else properties.major_direction, (len(points), 1))
    from scipy.interpolate import CubicSpline  # a line through two points, and a parabola through three

    web, motion = len(section.plates()) // 2, np.zeros_like(points)
    lines = sorted({share for plate, share in measured if plate == name} | ({0.0, 1.0} if name == "web" else {0.0}))
    shape = CubicSpline(lines, np.equal(lines, profile[1]).astype(float))
    if name == "web":  # the flanges slide with its edges
        motion[:, 0] = shape(np.clip(midline.place - web, 0, 1))
        return motion
    top = name == "flange"
    tip = section.corners()[web - 1 if top else web + 2]
    beyond = (web - midline.place) if top else (midline.place - web - 1)
    inward = -1.0 if top else 1.0
    motion[:, 1] = inward * np.where(beyond > 0, shape(points[:, 0] / tip[0]), 0.0)
    motion[:, 0] = np.where(
        beyond > 1, -inward * shape(1.0, 1) / tip[0] * (points[:, 1] - tip[1]), 0.0
    )  # the lip turns too
    return motion
