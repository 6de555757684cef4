"""The keys of a study file that are about the study, not about one member."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from coldform.settings import Settings
from coldform.studies.output_units import system_named
from coldform.studies.sampling import Sampling


class Published(Settings):
    """Published statistics, to print beside ours. No ``group`` means all cases."""

    method: str
    group: str | None = None
    mean: float
    cov: float | None = None
    phi: float | None = None


class Summary(Settings):
    """What a run ends with.

    Attributes:
        group_by: Labels or keys whose values split the statistics.
        references: Label columns that hold strengths to compare with; in N or N mm, unless the name ends in a unit.
    """

    group_by: tuple[str, ...] = ()
    references: tuple[str, ...] = ()
    published: tuple[Published, ...] = ()


class Output(Settings):
    """``units`` is how results are shown: ``N``, ``kN`` or ``kip``. It does not change how inputs are read."""

    units: Annotated[str, AfterValidator(system_named)] = "N"


class StudyOptions(Settings):
    title: str = ""
    cases: str | None = None
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    sampling: Sampling | None = None
    summary: Summary = Field(default_factory=Summary)
    output: Output = Field(default_factory=Output)
