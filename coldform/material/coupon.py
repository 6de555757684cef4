"""From a raw tensile test to a clean curve and its characteristic values."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import isotonic_regression

from coldform.arrays import Floats
from coldform.errors import InputError, fitting
from coldform.material.curves import USUAL_E, Curve, two_stage_strain
from coldform.material.steel import PROOF_STRAIN, exponent_from_proof_stresses
from coldform.material.tensile_record import read_record
from coldform.tables import DataFile

_ELASTIC_WINDOW = (0.2, 0.55)  # of fy: above the toe and below the knee
_STIFFEST_STEEL = 230_000.0  # a steeper slope is the extensometer's, as when a curved coupon straightens
_SHARP_KNEE = 200.0  # a larger n cannot be told from infinity


@dataclass(frozen=True, eq=False)
class CouponFit:
    """A fitted coupon, in MPa.

    Attributes:
        f001, f005, fy: The 0.01, 0.05 and 0.2 % proof stresses.
        n, m: Exponents of the two-stage curve through those and fu; m is None without hardening.
        fit_error: Root mean square stress between that curve and the record, over fy.
        curve: The record itself, cleaned and never falling, which is what an analysis uses.
        faults: Why the record should not be used; empty if it is sound.
        record: The points as read, with strain measured from the elastic line's origin.
    """

    E: float
    f001: float
    f005: float
    fy: float
    fu: float
    eu: float
    n: float
    m: float | None
    fit_error: float
    curve: Curve = field(repr=False)
    warnings: tuple[str, ...]
    faults: tuple[str, ...]
    record: Curve = field(repr=False)


@lru_cache(maxsize=64)
def fit_coupon(
    file: DataFile, E: float | None = None, area: float | None = None, gauge_length: float | None = None
) -> CouponFit:
    """Fit a tensile record. ``E`` replaces the modulus that it shows; the sizes are for force and extension."""
    with fitting(file.name):
        return _fit(file.name, *read_record(file, area, gauge_length), E)


def _fit(name: str, strain: Floats, stress: Floats, warnings: list[str], E: float | None) -> CouponFit:
    faults = _faults(strain, stress)
    measured, origin, doubt = _elastic_line(strain, stress)
    plastic, envelope = _envelope(strain - origin, stress, measured)
    if plastic[-1] < PROOF_STRAIN:
        raise InputError(f"{name} stops before 0.2 % plastic strain, so it has no yield strength")
    f001, f005, fy = (float(np.interp(offset, plastic, envelope)) for offset in (1e-4, 5e-4, PROOF_STRAIN))
    top = np.flatnonzero((plastic >= PROOF_STRAIN) & (envelope == envelope[plastic >= PROOF_STRAIN].max()))[-1]
    if top == len(plastic) - 1:
        warnings.append("the stress is still at its highest when the record ends, so fu and eu may be low")
    plastic, envelope, E = plastic[: top + 1], envelope[: top + 1], E or measured
    fu = max(float(envelope[-1]), fy)
    eu = float(plastic[-1]) + fu / E
    n = min(exponent_from_proof_stresses(fy, f005), _SHARP_KNEE)
    curve = _rising_curve(plastic, envelope, E, fy, n)
    m, error = _fit_second_stage(curve, E, fy, fu, eu, n)
    doubts = (*warnings, doubt) if doubt else tuple(warnings)
    return CouponFit(E, f001, f005, fy, fu, eu, n, m, error, curve, doubts, faults, (strain - origin, stress))


def _faults(strain: Floats, stress: Floats) -> tuple[str, ...]:
    """Strain may go back as the load comes off, but not while the load is at its highest so far."""
    steady = median_filter(strain, 5, mode="nearest")
    lost = np.where(stress >= np.maximum.accumulate(stress), np.maximum.accumulate(steady) - steady, 0.0)
    if lost.max() > PROOF_STRAIN:
        at = lost.argmax()
        return (f"the strain runs backwards by {lost[at]:.2%} under rising load near {stress[at]:.0f} MPa",)
    return ()


def _elastic_line(strain: Floats, stress: Floats) -> tuple[float, float, str]:
    """Return E, the strain at which the elastic line leaves zero stress, and any doubt about them.

    Strain is regressed on stress, since it is the noisier, after taking off the plastic strain that a round
    knee already has in the window. That depends on fy and n, so the fit is repeated.
    """
    highest = np.maximum.accumulate(stress)
    fy, n = 0.6 * float(stress.max()), math.inf
    for _ in range(25):
        low, high = (share * fy for share in _ELASTIC_WINDOW)
        window = (stress >= low) & (highest <= high)
        elastic = strain[window] - PROOF_STRAIN * (stress[window] / fy) ** n
        E, doubt = (
            USUAL_E,
            f"the record has too few elastic points for a modulus, so E = {USUAL_E:g} is assumed",
        )
        origin = float(strain[0] - stress[0] / E)
        if np.count_nonzero(window) >= 3 and np.ptp(stress[window]) > 0.1 * fy:
            compliance = np.polyfit(stress[window], elastic, 1)[0]
            doubt = f"the record's elastic slope is too steep for steel, so E = {USUAL_E:g} is assumed"
            if compliance > 1 / _STIFFEST_STEEL:
                E, doubt = float(1 / compliance), ""
            origin = float(np.mean(elastic - stress[window] / E))
        plastic, envelope = _envelope(strain - origin, stress, E)
        f005, fy = (max(float(np.interp(offset, plastic, envelope)), 1e-9) for offset in (5e-4, PROOF_STRAIN))
        n = max(exponent_from_proof_stresses(fy, f005), 2.5)
    if E < 170_000:
        doubt = f"E = {E:.0f} MPa is low for steel at room temperature; check the extensometer and the units"
    return E, origin, doubt


def _envelope(strain: Floats, stress: Floats, E: float) -> Curve:
    """Return rising plastic strain and its stress, without the toe, unloading loops or lone spikes."""
    strain = median_filter(strain, 3, mode="nearest")
    plastic = strain - stress / E
    highest = np.maximum.accumulate(stress)
    start = int(np.argmax(highest >= 0.25 * np.interp(PROOF_STRAIN, np.maximum.accumulate(plastic), highest)))
    start = max(start - 1, 0) if plastic[start] > 5e-5 else start
    strain, stress = strain[start:], stress[start:]
    advancing = strain > np.maximum.accumulate(np.concatenate([[-np.inf], strain[:-1]]))
    strain, stress = strain[advancing], median_filter(stress[advancing], 3, mode="nearest")
    plastic = isotonic_regression(strain - stress / E).x
    last_of_run = np.append(np.diff(plastic) > 0, True)
    return plastic[last_of_run], stress[last_of_run]


def _rising_curve(plastic: Floats, stress: Floats, E: float, fy: float, n: float) -> Curve:
    """Resample, and level what falls: an upper yield peak is lost to the plateau."""
    knee = np.geomspace(1e-4, PROOF_STRAIN, 16)
    # Below 0.01 % a record is mostly noise, so the knee goes on down as a power law.
    first = np.geomspace(2e-7, 1e-4, 24)[:-1]
    later = np.geomspace(PROOF_STRAIN, max(plastic[-1], 1.01 * PROOF_STRAIN), 60)[1:]
    before = np.minimum(np.maximum.accumulate(np.interp(knee, plastic, stress)), fy)
    after = np.maximum(isotonic_regression(np.interp(later, plastic, stress)).x, fy)
    rising = np.concatenate([before[0] * (first / 1e-4) ** (1 / n), before, after])
    return np.concatenate([first, knee, later]) + rising / E, rising


def _fit_second_stage(curve: Curve, E: float, fy: float, fu: float, eu: float, n: float) -> tuple[float | None, float]:
    strain = np.concatenate([np.linspace(0, fy / E + PROOF_STRAIN, 30), np.linspace(fy / E + PROOF_STRAIN, eu, 70)])
    recorded = np.interp(strain, np.append(0.0, curve[0]), np.append(0.0, curve[1]))
    stresses = np.concatenate([np.linspace(0, fy, 400), np.linspace(fy, fu, 200)[1:]])

    def error(m: float) -> float:
        model = np.maximum.accumulate(two_stage_strain(stresses, E, fy, fu, eu, n, m))
        return float(np.sqrt(np.mean((np.interp(strain, model, stresses) - recorded) ** 2))) / fy

    if fu < 1.001 * fy:
        return None, error(1.0)
    m = float(min(np.geomspace(1.0, 15.0, 272), key=error))  # the error can have two minima
    return m, error(m)
