"""Nonlinear shell finite-element studies of cold-formed steel members.

The names in ``__all__`` are the public API. Everything in the submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from coldform.api import calibrate, check, collapse, load_result, optimise, results, run, statistics
    from coldform.design.members import Beam, Column
    from coldform.errors import ColdformError, InputError
    from coldform.extensions import add_material, add_method, add_shape
    from coldform.imperfections.description import Imperfection
    from coldform.material.forming import Material
    from coldform.meshing.member import Member
    from coldform.report.objects import plot
    from coldform.sections.shapes import Section
    from coldform.studies.calibration.outcome import Calibration
    from coldform.studies.case import Case
    from coldform.studies.result import Result
    from coldform.studies.study import Study

__all__ = [
    "Beam",
    "Calibration",
    "Case",
    "ColdformError",
    "Column",
    "Imperfection",
    "InputError",
    "Material",
    "Member",
    "Result",
    "Section",
    "Study",
    "add_material",
    "add_method",
    "add_shape",
    "calibrate",
    "check",
    "collapse",
    "load_result",
    "optimise",
    "plot",
    "results",
    "run",
    "statistics",
]

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "Beam": "design.members",
    "Calibration": "studies.calibration.outcome",
    "Case": "studies.case",
    "ColdformError": "errors",
    "Column": "design.members",
    "Imperfection": "imperfections.description",
    "InputError": "errors",
    "Material": "material.forming",
    "Member": "meshing.member",
    "Result": "studies.result",
    "Section": "sections.shapes",
    "Study": "studies.study",
    "add_material": "extensions",
    "add_method": "extensions",
    "add_shape": "extensions",
    "plot": "report.objects",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'coldform' has no attribute {name!r}")
    return getattr(import_module(f"coldform.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
