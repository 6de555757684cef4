"""A cross-section as the user describes it.

The web lies on y = 0 with its middle at z = 0. The top flange, ``flange``, points towards +y.
"""

import math
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from coldform.arrays import Floats
from coldform.errors import InputError
from coldform.settings import Settings, one_of
from coldform.units import Angle, Length


class _Shape(NamedTuple):
    lipped: bool
    bottom_flange_sense: int


SHAPES = {
    "lipped_channel": _Shape(True, 1),
    "plain_channel": _Shape(False, 1),
    "lipped_zed": _Shape(True, -1),
}


class Plate(NamedTuple):
    """One wall: ``width`` between the corners of the sharp midline, and ``flat`` between the bends."""

    role: Literal["web", "flange", "lip"]
    width: float
    flat: float


class Section(Settings):
    """A cold-formed section.

    Attributes:
        shape: ``lipped_channel``, ``plain_channel`` or ``lipped_zed``.
        dimensions: Whether the widths are ``outer`` or along the ``centreline``, corner to sharp corner.
        flange2, lip2: The bottom flange and lip, where they differ from the top ones.
        lip_angle: The bend between flange and lip, in degrees.
        radius: Inside radius of the bends; 0 is a sharp fold.
    """

    shape: Annotated[str, AfterValidator(lambda name: one_of(name, SHAPES))] = "lipped_channel"
    dimensions: Literal["outer", "centreline"] = "outer"
    web: Length = Field(gt=0)
    flange: Length = Field(gt=0)
    flange2: Length | None = Field(default=None, gt=0)
    lip: Length | None = Field(default=None, ge=0)
    lip2: Length | None = Field(default=None, gt=0)
    lip_angle: Angle = Field(default=90.0, ge=20, le=140)
    t: Length = Field(gt=0)
    radius: Length = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        if self.is_lipped and not self.lip:
            raise InputError(f"a {self.shape} needs a lip above zero; without lips use shape = 'plain_channel'")
        if not self.is_lipped and (self.lip or self.lip2):
            raise InputError(f"a {self.shape} has no lip, but lip = {self.lip or self.lip2:g}")
        for plate in self.plates():
            if plate.width < self.t:
                raise InputError(f"the {plate.role} is {plate.width:.4g} mm on its midline, less than t = {self.t:g}")
            if plate.flat < 0.01 * self.t:
                raise InputError(f"radius = {self.radius:g} leaves no flat part in the {plate.role}; reduce it")
        if self.is_lipped and SHAPES[self.shape].bottom_flange_sense > 0:
            tips = self.corners()[[0, -1], 1]
            if tips[0] <= tips[1]:
                raise InputError(f"the lips meet: lip = {self.lip:g} is too long for web = {self.web:g}")
        return self

    @property
    def is_lipped(self) -> bool:
        return SHAPES[self.shape].lipped

    @property
    def midline_radius(self) -> float:
        return self.radius + self.t / 2 if self.radius else 0.0

    def bends(self) -> list[float]:
        """Return the turn at each corner in radians, anticlockwise positive, from the top tip round."""
        sense, lip = SHAPES[self.shape].bottom_flange_sense, math.radians(self.lip_angle)
        at_web = [math.pi / 2, sense * math.pi / 2]
        return [lip, *at_web, sense * lip] if self.is_lipped else at_web

    def plates(self) -> list[Plate]:
        """Return the walls from the top tip round to the bottom one."""
        walls: list[tuple[Literal["web", "flange", "lip"], float]]
        walls = [("flange", self.flange), ("web", self.web), ("flange", self.flange2 or self.flange)]
        if self.lip:
            walls = [("lip", self.lip), *walls, ("lip", self.lip2 or self.lip)]
        tangents = [0.0, *(math.tan(abs(bend) / 2) for bend in self.bends()), 0.0]
        plates = []
        for index, (role, given) in enumerate(walls):
            ends = tangents[index] + tangents[index + 1]
            width = given - ends * self.t / 2 if self.dimensions == "outer" else given
            plates.append(Plate(role, width, width - ends * self.midline_radius))
        return plates

    def outer_widths(self) -> list[float]:
        """Return each wall's overall width, in the order of ``plates``."""
        tangents = [0.0, *(math.tan(abs(bend) / 2) for bend in self.bends()), 0.0]
        return [plate.width + sum(tangents[i : i + 2]) * self.t / 2 for i, plate in enumerate(self.plates())]

    def corners(self) -> Floats:
        """Return the tips and sharp corners of the midline, (plates + 1, 2), as y and z."""
        widths = np.array([plate.width for plate in self.plates()])
        web = len(widths) // 2
        turned = np.cumsum([0.0, *self.bends()])
        heading = turned - turned[web] - math.pi / 2
        steps = widths[:, None] * np.round(np.column_stack([np.cos(heading), np.sin(heading)]), 15)
        points = np.vstack([[0.0, 0.0], np.cumsum(steps, axis=0)])
        return points - points[web : web + 2].mean(axis=0)

    def sharp(self) -> "Section":
        """Return the same midline with sharp folds."""
        return self.model_copy(update={"radius": 0.0})
