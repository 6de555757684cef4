"""What is known of a case without a shell analysis: its elastic loads and its design strengths."""

from typing import TYPE_CHECKING, Any

from coldform.design.column import Column, global_buckling_load
from coldform.design.methods import METHODS
from coldform.material.steel import Steel
from coldform.meshing.member import Member
from coldform.sections.properties import section_properties
from coldform.sections.shapes import Section
from coldform.sections.strip import strip_buckling

if TYPE_CHECKING:
    from coldform.studies.case import Case


def elastic_values(section: Section, member: Member, steel: Steel) -> dict[str, Any]:
    properties, length = section_properties(section), member.length_of(section, steel.nu)
    strip, rigidity = strip_buckling(section, steel.nu), steel.E * properties.A
    minor = length + 2 * member.hinge_offset if member.ends == "pinned" else length / 2
    return {
        "length": length,
        "A": properties.A,
        "Py": properties.A * steel.fy,
        "Pcrl": rigidity * strip.local.strain,
        "Pcrd": rigidity * strip.distortional.strain if strip.distortional else None,
        "Pcre": global_buckling_load(properties, steel.E, steel.nu, minor, length / 2, length / 2),
    }


def design_strengths(case: "Case", values: dict[str, Any]) -> tuple[dict[str, float], list[str]]:
    Pcrl = values.get("Pcr" if case.design.elastic == "shell" else "Pcrl")
    if Pcrl is None:
        return {}, []
    pinned = case.member.ends == "pinned"
    steel = case.material.steel()
    column = Column(case.section, steel, Pcrl, values["Pcrd"], values["Pcre"], case.design.limit_states, pinned)
    strengths = {name: METHODS[name](column) for name in case.design.methods}
    cautions = [f"{name}: {strength.caution}" for name, strength in strengths.items() if strength.caution]
    if strengths and case.member.eccentricity:
        cautions.append("the design strengths are for a concentric load")
    if strengths and case.holes:
        cautions.append(f"{', '.join(strengths)}: the holes are ignored, as they are in A, Py, Pcrl, Pcrd and Pcre")
    return {f"Pn.{name}": strength.Pn for name, strength in strengths.items()}, cautions
