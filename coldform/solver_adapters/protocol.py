"""What every solver is asked, and what it answers."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from coldform.arrays import Floats
from coldform.meshing.model import ShellModel

Status = Literal["peak", "no_peak", "failed"]
LEAST_FALL = 0.01  # a smaller fall is within what a solver's tolerance or a change of mode can cause


@dataclass(frozen=True, eq=False)
class Buckling:
    """The lowest buckling loads, rising, and their modes (count, nodes, 3) with a largest translation of 1."""

    loads: Floats
    modes: Floats


@dataclass(frozen=True)
class Guide:
    """Rough figures that size a solver's steps and bound its run. The result does not depend on them.

    Attributes:
        buckling_load: The lowest buckling load: the built-in solver's, or until that is known the local strip load.
        load: About the peak.
        peak_travel: About where the peak is.
        last_travel: Where a deck ends, since it cannot watch the load fall.
        max_travel: Where to give up.
        bending: Whether the load is a moment, and the travel the sum of the rotations at a beam's two ends.
    """

    buckling_load: float
    load: float
    peak_travel: float
    last_travel: float
    max_travel: float
    bending: bool = False

    @property
    def travel_name(self) -> str:
        """What the user calls the travel. ``solver.max_`` and this name is the key that limits it."""
        return "rotation" if self.bending else "shortening"


@dataclass(frozen=True, eq=False)
class Shape:
    """A deformed state: nodal displacements from the imperfect shape, and each element's largest values."""

    displacement: Floats
    von_mises: Floats | None = None
    plastic_strain: Floats | None = None


@dataclass(frozen=True, eq=False)
class Collapse:
    """A load path. ``travel`` is the displacement that the load works on."""

    status: Status
    message: str
    load: Floats
    travel: Floats
    at_peak: Shape | None = None
    at_end: Shape | None = None


class Solver(Protocol):
    """A finite-element program. It raises ``AnalysisError`` where it has nothing to return."""

    def version(self) -> str: ...

    def buckle(self, model: ShellModel, count: int, guide: Guide) -> Buckling: ...

    def collapse(self, model: ShellModel, guide: Guide) -> Collapse: ...


def judge(load: Floats, stopped: str, broke_down: bool) -> tuple[Status, str]:
    """Say whether a path has passed a peak. Every solver's status comes from here.

    Args:
        stopped: Why the path ended early; empty if it fell as far as was asked.
        broke_down: Whether that was a failure to converge, and not a limit.
    """
    highest = float(np.max(load, initial=0.0))
    if highest > 0 and load[-1] <= (1 - LEAST_FALL) * highest:
        return "peak", stopped and f"past the peak, {stopped} at {load[-1] / highest:.0%} of it"
    if broke_down or highest <= 0:
        return "failed", f"{stopped} before a peak, with the load at {highest:.5g}"
    return "no_peak", f"{stopped} before the load fell"
