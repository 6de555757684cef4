"""The built-in solver, behind the common protocol."""

import math
from importlib.metadata import version

import numpy as np

from coldform.errors import AnalysisError
from coldform.meshing.model import ShellModel
from coldform.shell.buckling import buckling_modes
from coldform.shell.equilibrium import Point
from coldform.shell.path import PathLimits, follow_path
from coldform.shell.structure import Structure
from coldform.solver_adapters.options import SolverSettings
from coldform.solver_adapters.protocol import Buckling, Collapse, Guide, Shape, judge

_ENDINGS = {
    "fallen": "",
    "travel": "the {0} reached solver.max_{0}",
    "steps": "the steps reached solver.max_steps",
    "time": "the time reached solver.time_limit",
    "stuck": "no further equilibrium was found",
}


class BuiltinSolver:
    def __init__(self, settings: SolverSettings, threads: int = 1) -> None:
        self._settings, self._threads = settings, threads

    def version(self) -> str:
        return version("coldform")

    def buckle(self, model: ShellModel, count: int, guide: Guide) -> Buckling:
        return Buckling(*buckling_modes(Structure(model.perfect(), 3, self._threads), count))

    def collapse(self, model: ShellModel, guide: Guide) -> Collapse:
        settings = self._settings
        structure = Structure(model, settings.points_for(model.residual_stress is not None), self._threads)
        limits = PathLimits(
            guide.load,
            guide.max_travel,
            settings.stop_at,
            settings.max_steps,
            settings.step_scale,
            settings.time_limit or math.inf,
        )
        path = follow_path(structure, limits)
        if path is None:
            raise AnalysisError("the residual stress and side force have no equilibrium before loading")

        def shape(point: Point) -> Shape:
            return Shape(structure.displacements(point.pose), *structure.element_fields(point.history))

        load = np.array(path.loads)
        stopped = _ENDINGS[path.ending].format(guide.travel_name)
        status, message = judge(load, stopped, broke_down=path.ending in ("stuck", "time"))
        return Collapse(status, message, load, np.array(path.travels), shape(path.peak), shape(path.last))
