"""The figures of a case in a store. They need none of the files that its study named."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from coldform.errors import InputError
from coldform.material.forming import Material
from coldform.material.steel import Steel
from coldform.meshing.member import Member
from coldform.report.figure import Figure
from coldform.report.member_figures import section_chart, signature_chart, steel_curves, stress_strain_chart
from coldform.report.objects import result_charts
from coldform.report.quantities import Units
from coldform.report.statements import Inputs
from coldform.sections.shapes import Section
from coldform.sections.strip import load_per_strain, strip_buckling
from coldform.studies.columns import loadings_among
from coldform.studies.result import Result


class CaseFigures(NamedTuple):
    """``notes`` say what could not be drawn, and why."""

    figures: list[Figure]
    notes: list[str]


def case_figures(result: Result, inputs: Inputs, units: Units, *, signature: bool = True) -> CaseFigures:
    figures = result_charts(result, units)
    notes = [] if "mesh/nodes" in result.arrays else ["The analysis left no mesh, curve or shape."]
    try:
        section = Section(**inputs["section"])
    except InputError as error:  # a shape of the user's own, which this program has not been given
        return CaseFigures(figures, [*notes, f"The section cannot be drawn: {error}."])
    loading, nu = loadings_among(result.values)[0], inputs["material"]["nu"]
    bending = Member(**_given(inputs["member"])).bending()
    curves = [result.arrays[name] for name in ("material/flat", "material/corner") if name in result.arrays]
    try:
        material = Material(**_given(inputs["material"]))
        E, curves = material.steel().E, curves or steel_curves(material.steel(), material.corner_steel(section))
    except InputError:  # a coupon, or a law of the user's own: the local buckling load still gives its modulus
        per_modulus = load_per_strain(section, 1.0, bending) * strip_buckling(section, nu, bending).local.strain
        E = result.values[f"{loading.critical}l"] / per_modulus
    figures.append(section_chart(section, units))
    if curves:
        figures.append(stress_strain_chart(curves, E, units))
    else:
        notes.append("The store holds no stress-strain curve for this case, and its inputs alone do not give one.")
    if signature:
        figures.append(signature_chart(section, E, nu, bending, units, result.values.get(loading.at_yield)))
    return CaseFigures(figures, notes)


def roundest_steel(inputs: Iterable[Inputs]) -> Steel | None:
    """Return the steel with the lowest n, and then the lowest fy / E, of those that their inputs alone give."""
    steels = []
    for keys in {repr(each["material"]): each["material"] for each in inputs}.values():
        with suppress(InputError):
            steels.append(Material(**_given(keys)).steel())
    return min(steels, key=lambda steel: (steel.n, steel.fy / steel.E), default=None)


def _given(table: Inputs) -> dict[str, Any]:
    """Return the keys that have a value. ``nu`` is left out: it shapes no curve, and Karren's rule would refuse it."""
    if str(table.get("file")).startswith("sha256:"):
        raise InputError("only the file's digest is stored")
    kept = {key: value for key, value in table.items() if value is not None and key != "nu"}
    return {key: _given(value) if isinstance(value, dict) else value for key, value in kept.items()}
