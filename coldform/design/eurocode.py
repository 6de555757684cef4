"""Resistance of columns and beams to EN 1993-1-3, with partial factors of 1 and no gain from cold work."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from coldform.arrays import Floats
from coldform.design.effective import Effective, Field
from coldform.design.eurocode_widths import Widths
from coldform.design.ewm import LEAST_SHIFT
from coldform.design.limits import eurocode_limits
from coldform.design.members import Beam, Column
from coldform.design.working import LimitState, Strength, Working


class _Resistance(NamedTuple):
    """A resistance, its limit state, and the largest compression that it causes, over the yield stress."""

    value: float
    governs: LimitState
    level: float


def buckling_reduction(slenderness: float, alpha: float) -> float:
    """Return chi (EN 1993-1-1 6.3.1.2)."""
    Phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return min(1 / (Phi + math.sqrt(Phi**2 - slenderness**2)), 1.0)


def imperfection_factor(shape: str) -> float:
    """Return alpha of a column: curve b for a lipped channel, and c for the rest (EN 1993-1-3 Table 6.3)."""
    return 0.34 if shape == "lipped_channel" else 0.49


def ec3(member: Column | Beam, iterate: bool = True) -> Strength:
    """Effective widths at the yield stress. ``iterate`` takes the standard's option to refine the stiffeners."""
    return _strength(member, 1.0, iterate, Working())


def ec3_annex_e(member: Column | Beam) -> Strength:
    """Effective widths at the largest stress that the resistance itself causes (EN 1993-1-5 Annex E)."""

    def excess(level: float) -> float:
        return _resistance(member, level, True, Working()).level - level

    level = 1.0 if excess(1.0) >= 0 else float(brentq(excess, 1e-12, 1.0, xtol=1e-9))
    work = Working()
    work.topic("Actual stress, EN 1993-1-5 Annex E")
    work("sigma_com", level * member.steel.fy, "the largest compression at the resistance, by iteration", "stress")
    return _strength(member, level, True, work)


def _strength(member: Column | Beam, level: float, iterate: bool, work: Working) -> Strength:
    found = _resistance(member, level, iterate, work)
    return Strength(found.value, found.governs, tuple(work.steps), eurocode_limits(member))


def _resistance(member: Column | Beam, level: float, iterate: bool, work: Working) -> _Resistance:
    widths = Widths(member.section, member.steel, member.limit_states, level, iterate, work=work)
    return _of_beam(member, widths) if isinstance(member, Beam) else _of_column(member, widths)


def _of_column(column: Column, widths: Widths) -> _Resistance:
    work, effective = widths.work, widths.effective(Field.uniform(1.0))
    work.topic("Compression, EN 1993-1-3 6.1.3 and 6.2")
    Aeff = work("Aeff", effective.area, "A less the lost widths, with chi_d t on the stiffeners", "area")
    Nc = work("Nc", Aeff * column.steel.fy, "Aeff fy", "force")
    eN = effective.shift(column.properties.minor_direction)
    work("eN", eN, "effective less gross centroid, towards the lips", "length")
    alpha = imperfection_factor(column.section.shape)
    chi = _chi(Nc, column.Pcre if "global" in column.limit_states else None, alpha, "sqrt(Aeff fy/Pcre)", work)
    Nb = work("Nb", chi * Nc, "chi Aeff fy", "force")
    governs = _governing(column, effective, chi, Nc / column.Py)
    if not column.pinned or abs(eN) < LEAST_SHIFT:
        return _Resistance(Nb, governs, chi)

    bent = replace(widths, work=Working())
    Mb = _moment(column.bent_by(eN), bent)[0]
    work.steps += [step._replace(topic=f"In minor-axis bending: {step.topic}") for step in bent.work.steps]
    work.topic("Shifted centroid, EN 1993-1-3 6.2.5(2)")
    N = work("N", (Nb**-0.8 + (abs(eN) / Mb) ** 0.8) ** -1.25, "from (N/Nb)^0.8 + (N eN/Mc)^0.8 = 1", "force")
    return _Resistance(N, governs, N / Nc + N * abs(eN) / Mb)


def _of_beam(beam: Beam, widths: Widths) -> _Resistance:
    work, fy = widths.work, beam.steel.fy
    Mc, effective = _moment(beam, widths)
    Mcre, up = beam.Mcre if "global" in beam.limit_states else None, beam.moduli.direction
    Mel = fy * beam.moduli.inertia / max(effective.midline_reach(up), effective.midline_reach(-up))
    if beam.inelastic_reserve and Mcre is None and widths.usage < 1:
        u = work("u", widths.usage, "the largest slenderness, over that at which a reduction starts")
        rule = "fy (Wel + 4 (Wpl - Wel)(1 - u)) <= Mp, if that is more"
        Mc = work("Mc", max(Mc, Mel + (beam.Mp - Mel) * min(4 * (1 - u), 1)), rule, "moment")
    work.topic("Lateral-torsional buckling, EN 1993-1-3 6.2.4")
    chi = _chi(Mc, Mcre, 0.34, "sqrt(Mc/Mcre)", work)
    return _Resistance(work("Mb", chi * Mc, "chi Mc", "moment"), _governing(beam, effective, chi, Mc / Mel), chi)


def _chi(resistance: float, critical: float | None, alpha: float, rule: str, work: Working) -> float:
    if critical is None:
        return work("chi", 1.0, "with no global buckling")
    lam = work("lambda", math.sqrt(resistance / critical), rule)
    rule = f"1/(Phi + sqrt(Phi^2 - lambda^2)), Phi = (1 + {alpha} (lambda - 0.2) + lambda^2)/2"
    return work("chi", buckling_reduction(lam, alpha), rule)


def _governing(member: Column | Beam, effective: Effective, chi: float, section_share: float) -> LimitState:
    """The standard multiplies its reductions together. Name the one that takes most away."""
    if chi <= min(section_share, 1.0) and "global" in member.limit_states:
        return "global"
    lost = {True: 0.0, False: 0.0}
    for loss in effective.losses:
        lost[loss.share < 1 and member.section.is_lipped] += loss.share * (loss.end - loss.start)
    return "distortional" if lost[True] > lost[False] or "local" not in member.limit_states else "local"


def _moment(beam: Beam, widths: Widths) -> tuple[float, Effective]:
    """Return the section's resistance Mc, and its effective section."""
    up, work, fy = beam.moduli.direction, widths.work, beam.steel.fy
    gross = Effective(beam.section)
    top, bottom = gross.midline_reach(up), gross.midline_reach(-up)

    def stress(neutral: float) -> Field:
        return Field.bending(up, neutral, top, 1.0)

    if beam.bending.axis == "minor":
        widths.minor_bending = True
        return _partly_plastic(widths, stress, up, top, bottom)
    sides = widths.side_losses(stress(0.0))
    # The web's stresses are those of the effective flanges with the gross web (EN 1993-1-5 4.4(3)).
    effective = Effective(beam.section, sides + widths.web_losses(stress(Effective(beam.section, sides).shift(up))))
    work.topic("Bending, EN 1993-1-3 6.1.4.1")
    work("Aeff", effective.area, "A less the lost widths, with chi_d t on the stiffener", "area")
    shift = work("shift", effective.shift(up), "of the neutral axis, towards the compressed side", "length")
    Ieff = work("Ieff", effective.inertia(up), "of the effective section", "length^4")
    Wcom = work("Weff_com", Ieff / (top - shift), "to the compressed midline", "length^3")
    Wten = work("Weff_ten", Ieff / (bottom + shift), "to the stretched midline", "length^3")
    return work("Mc", min(Wcom, Wten) * fy, "the lesser Weff, times fy", "moment"), effective


def _partly_plastic(
    widths: Widths, stress: Callable[[float], Field], up: Floats, top: float, bottom: float
) -> tuple[float, Effective]:
    """Balance a stress block that reaches yield in compression, and may go on yielding in tension (6.1.4.2)."""

    def force(neutral: float) -> float:
        return stress_block(replace(widths, work=Working()).effective(stress(neutral)), up, neutral, top)[0]

    neutral = float(brentq(force, -bottom, top - 1e-9 * (top + bottom), xtol=1e-9))
    effective, work = widths.effective(stress(neutral)), widths.work
    work.topic("Bending, EN 1993-1-3 6.1.4.2")
    work("yc", top - neutral, "depth in compression, at which the forces balance", "length")
    rule = "of the stress block, " + ("partly plastic in tension" if top - neutral < bottom + neutral else "elastic")
    return work("Mc", widths.steel.fy * stress_block(effective, up, neutral, top)[1], rule, "moment"), effective


def stress_block(effective: Effective, up: Floats, neutral: float, top: float) -> tuple[float, float]:
    """Return the force and the moment, per unit yield stress, of a linear stress that is cut off at -1."""
    low, high, areas = effective.strips(up)
    low, high = (low - neutral) / (top - neutral), (high - neutral) / (top - neutral)
    cut = np.clip(-1.0, low, high)
    yielded = np.divide(cut - low, high - low, out=(low < -1).astype(float), where=high - low > 1e-12)
    force = (1 - yielded) * (cut + high) / 2 - yielded
    moment = (1 - yielded) * (cut**2 + cut * high + high**2) / 3 - yielded * (low + cut) / 2
    return float(areas @ force), float(areas @ moment) * (top - neutral)
