"""A study: one description, times the rows of a case table, times a sweep, times a sample."""

import math
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from coldform.display import html_card
from coldform.errors import InputError
from coldform.settings import suggest
from coldform.studies import bundled
from coldform.studies.case import Case, digest
from coldform.studies.case_table import CaseTable
from coldform.studies.keys import (
    check_key,
    flatten,
    is_input_key,
    nest,
    parse_value,
    plain_value,
    takes_one_value,
)
from coldform.studies.options import StudyOptions
from coldform.studies.sampling import draw_samples
from coldform.tables import DataFile, read_file

MAX_CASES = 1_000_000
_ERRORS_SHOWN = 5
_OPEN_TABLES = ("sweep", "sampling.vary")  # their keys are the dotted keys of a case


@dataclass(frozen=True)
class Entry:
    """A case in its study: its id, its inputs under their dotted keys, and its labels."""

    id: str
    case: Case
    inputs: dict[str, Any]
    labels: dict[str, Any]


class Study:
    """A set of cases, all checked when it is made.

    Args:
        definition: The contents of a study file, as a dict.
        folder: Where the files it names are.
        overrides: Values by dotted key. They replace the definition's, those that vary too; a list sweeps.
    """

    def __init__(
        self,
        definition: Mapping[str, Any],
        folder: str | Path = ".",
        overrides: Mapping[str, Any] | None = None,
        name: str = "study",
    ) -> None:
        self.name, self._folder = name, Path(folder)
        self._files: dict[str, DataFile] = {}
        overrides = {
            f"sweep.{key}" if isinstance(value, list) and takes_one_value(key) else key: value
            for key, value in flatten(overrides or {}).items()
        }
        keys = flatten(definition)
        for key in overrides:
            keys = {other: value for other, value in keys.items() if not _replaced_by(other, key)}
        keys |= overrides
        for key in keys:
            table = key.partition(".")[0]
            if table not in Case.model_fields and table not in StudyOptions.model_fields:
                raise InputError(
                    f"{table} is not a known key; {suggest(table, [*Case.model_fields, *StudyOptions.model_fields])}"
                )
        self._base = {key: value for key, value in keys.items() if is_input_key(key)}
        self.options = StudyOptions(**nest({k: v for k, v in keys.items() if k not in self._base}, _OPEN_TABLES))
        for key in (*self._base, *self.options.sweep, *self._sampled_keys):
            check_key(key)
        self._rows = [(where, _without(inputs, overrides), labels) for where, inputs, labels in self._read_rows()]
        self._check_variation()
        self.entries = self._expand()
        self._check_summary()

    @classmethod
    def load(cls, source: str | Path, overrides: Mapping[str, Any] | None = None) -> "Study":
        """Read a study file, or a bundled study by its name."""
        path = bundled.locate(source)
        try:
            definition = tomllib.loads(read_file(path).text())
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{path.name} is not valid TOML: {error}") from None
        return cls(definition, path.parent, overrides, name=path.stem)

    def __len__(self) -> int:
        return len(self.entries)

    def __repr__(self) -> str:
        return f"<Study {self.name}: {len(self)} cases>"

    def _repr_html_(self) -> str:
        options = self.options.model_dump(exclude_defaults=True, exclude={"summary"})
        return html_card(f"Study {self.name}: {len(self)} cases", self._base | options)

    @property
    def default_folder(self) -> str:
        return f"{self.name}-results"

    @property
    def _sampled_keys(self) -> list[str]:
        return list(self.options.sampling.vary) if self.options.sampling else []

    def _read_rows(self) -> list[tuple[str, dict[str, Any], dict[str, Any]]]:
        cases = self.options.cases
        return list(CaseTable(read_file(self._folder / cases))) if cases else [("", {}, {})]

    def _check_variation(self) -> None:
        sweep, sampling = self.options.sweep, self.options.sampling
        tabled = {key for _, inputs, _ in self._rows for key in inputs}
        for key, count in Counter([*tabled, *sweep, *self._sampled_keys]).items():
            if count > 1:
                raise InputError(f"{key} is varied twice; keep it in one of the case table, [sweep] and [sampling]")
        count = len(self._rows) * math.prod(map(len, sweep.values())) * (sampling.case_count if sampling else 1)
        if count > MAX_CASES:
            raise InputError(f"the study has {count:,} cases, over the limit of {MAX_CASES:,}")

    def _check_summary(self) -> None:
        known = {key for entry in self.entries for key in (*entry.inputs, *entry.labels)}
        for name in (*self.options.summary.group_by, *self.options.summary.references):
            if name not in known:
                raise InputError(f"summary: {name!r} is not a column of this study; {suggest(name, sorted(known))}")

    def _variants(self) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
        sweep, sampling = self.options.sweep, self.options.sampling
        samples = draw_samples(sampling) if sampling else [({}, {})]
        for (where, inputs, labels), values, (drawn, marks) in product(self._rows, product(*sweep.values()), samples):
            varied = flatten(dict(zip(sweep, values, strict=True))) | drawn
            place = ", ".join(filter(None, [where, *(f"{key} = {value!r}" for key, value in varied.items())]))
            yield place, self._base | inputs | varied, labels | marks

    def _expand(self) -> list[Entry]:
        entries: list[Entry] = []
        problems: dict[str, list[str]] = {}
        seen: Counter[tuple[str, str]] = Counter()
        for place, inputs, labels in self._variants():
            try:
                case = Case(**nest({key: self._resolve(key, value) for key, value in inputs.items()}))
            except InputError as error:
                problems.setdefault(str(error), []).append(place)
                if len(problems) == _ERRORS_SHOWN:
                    break
                continue
            name = digest([case.analysis_key(), labels])[:12]
            seen[name, case.solver.name] += 1
            if seen[name, case.solver.name] > 1:
                name += f"-{seen[name, case.solver.name]}"
            shown = {key: plain_value(case, key, value) for key, value in inputs.items() if key != "solver.name"}
            entries.append(Entry(name, case, shown, labels))
        if problems:
            raise InputError("\n".join(_with_places(error, places) for error, places in problems.items()))
        return entries

    def _resolve(self, key: str, value: Any) -> Any:
        """Read a named file once, from the study's folder."""
        if not (key.endswith(".file") and isinstance(value, str | Path)):
            return value
        if str(value) not in self._files:
            try:
                self._files[str(value)] = read_file(self._folder / value)
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
        return self._files[str(value)]


def parse_overrides(assignments: list[str]) -> dict[str, Any]:
    """Read ``KEY=VALUE`` strings. A value is TOML, or else plain text."""
    overrides = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {assignment}: expected KEY=VALUE, such as material.fy=350")
        overrides[key.strip().replace('"', "")] = parse_value(value.strip())
    return overrides


# Keys that say one thing in two ways: overriding either drops the other.
_ALTERNATIVES = ({"member.length", "member.half_waves"}, {"material.fu", "material.fu_over_fy"})


def _replaced_by(key: str, override: str) -> bool:
    """Whether overriding one key removes another from the definition."""
    override = override.removeprefix("sweep.")
    names = next((group for group in _ALTERNATIVES if override in group), {override})
    return any(key in (name, f"sweep.{name}") or key.startswith(f"sampling.vary.{name}.") for name in names)


def _without(inputs: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in inputs.items() if not any(_replaced_by(key, each) for each in overrides)}


def _with_places(error: str, places: list[str]) -> str:
    others = f" and {len(places) - 1} more" if len(places) > 1 else ""
    return f"{error}\n  (in the case with {places[0]}{others})" if places[0] else error
