"""Measured strengths, with the predictions, groups and variables that go with them."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
import pandas as pd

from coldform.arrays import Flags, Floats, Ints
from coldform.design.equation import Equation
from coldform.design.forms import FORMS
from coldform.design.members import Beam, Column
from coldform.design.methods import METHODS, Design, strength_by
from coldform.design.variables import VARIABLES, variables_of
from coldform.design.working import NoRuleError
from coldform.errors import InputError
from coldform.settings import suggest
from coldform.studies.calibration.rows import UNITS_ADVICE, member_of_row, variable_columns, with_derived
from coldform.studies.calibration.sources import Source, is_test_heading
from coldform.studies.keys import is_input_key
from coldform.tables.headings import plain_name

_ELASTIC = re.compile(r"[pmn](y|p|s|ns|ne|cr[a-z]*|o[cld])")
_WIDTHS = ("web", "flange", "lip", "depth", "width", "h", "b", "c", "d", "hw", "bw", "bf")
_SECTION_LABELS = ("section", "designation", "profile")


class Observations:
    """The rows of a source that have a measured strength.

    Attributes:
        notes: What was left out or assumed.
    """

    def __init__(self, source: Source, test: str | None = None, solver: str | None = None) -> None:
        self._source, self.table = source, source.table
        self.notes: list[str] = []
        if self.table.empty:
            raise InputError(f"{source.name} has no results yet")
        self.test = self.column(test) if test else self._test_column()
        self._keep_one_solver(solver)
        if "status" in self.table and self.test in ("Pu", "Mu"):
            self._keep(self.table["status"].eq("peak").to_numpy(), "with no peak")
        if "member.cell" in self.table:
            self._keep(
                self.table["member.cell"].isna().to_numpy(), "of buckled cells, whose peak is no member's strength"
            )
        self._keep(~np.isnan(self.numbers(self.test)), f"with no {self.test}")
        self.tests = self._strengths(self.test)
        self._variables: dict[str, Floats] = {}

    @property
    def name(self) -> str:
        return self._source.name

    @property
    def in_bending(self) -> bool:
        if "My" in self.table and "Py" in self.table:
            return bool(self.table["Py"].isna().all())
        return "My" in self.table or self.test == "Mu" or self._source.kinds.get(self.test) == "moment"

    def place(self, rows: Flags) -> str:
        """Name the first of some rows."""
        return str(self.table.index[int(rows.argmax())])

    def column(self, heading: str) -> str:
        """Return the column that a heading names, with or without its unit, in any letter case."""
        names = {name: name for name in self.table} | self._source.headings
        found = names.get(heading) or {str(key).lower(): name for key, name in names.items()}.get(heading.lower())
        if found is None:
            raise InputError(f"{self.name} has no column {heading!r}; {suggest(heading, self._source.headings)}")
        return str(found)

    def numbers(self, column: str) -> Floats:
        cells = self.table[column]
        values = pd.to_numeric(cells, errors="coerce")
        if (bad := values.isna() & cells.notna()).any():
            row = int(bad.to_numpy().argmax())
            raise InputError(f"{self.name}, {cells.index[row]}: {cells.iloc[row]!r} under {column!r} is not a number")
        return values.to_numpy(float)

    def _strengths(self, column: str) -> Floats:
        values = self.numbers(column)
        if self._source.kinds.get(column) == "unknown":
            raise InputError(f"{self.name}: the unit of {column} is not one of force or moment; use one such as kN")
        if (bad := (values <= 0) | np.isinf(values)).any():
            place = self.place(bad)
            raise InputError(f"{self.name}, {place}: {column} = {values[bad][0]:g}, and a strength must be above zero")
        return values

    def _numeric_columns(self) -> list[str]:
        return [str(name) for name in self.table if pd.to_numeric(self.table[name], errors="coerce").notna().any()]

    @cached_property
    def _other_numbers(self) -> list[str]:
        return [name for name in self._numeric_columns() if name != self.test]

    def _test_column(self) -> str:
        table = self.table
        if "status" in table and (own := [name for name in ("Pu", "Mu") if name in table]):
            return own[0]
        numeric = self._numeric_columns()
        found = [name for name in numeric if is_test_heading(name)]
        found = [name for name in found if self._source.kinds.get(name) in ("force", "moment")] or found
        found = [name for name in found if len(name) > 2] or found  # Pu_test beside Pu
        if len(found) != 1:
            choices = ", ".join(found or numeric) or "a column of numbers, and there is none"
            raise InputError(f"{self.name}: say which column holds the measured strengths, with --test: {choices}")
        return found[0]

    def _keep_one_solver(self, solver: str | None) -> None:
        """Two solvers' results for one case are not two tests."""
        solvers = sorted(map(str, self.table["solver"].dropna().unique())) if "solver" in self.table else []
        if solver and solver not in solvers:
            raise InputError(f"{self.name} has no results by {solver}; {suggest(solver, solvers)}")
        if len(solvers) > 1:
            solver = solver or ("builtin" if "builtin" in solvers else solvers[0])
            self._keep(self.table["solver"].eq(solver).to_numpy(), f"by other solvers than {solver}")

    def _keep(self, kept: Flags, reason: str) -> None:
        if not kept.any():
            raise InputError(f"{self.name} has only rows {reason}")
        if not kept.all():
            self.notes.append(f"left out {(~kept).sum()} rows {reason}")
        self.table = self.table[kept]

    def predictions(self, wanted: Sequence[str] = ()) -> dict[str, Floats]:
        """Return the predictions named, which are columns, methods or equation files; by default those found."""
        prefix, found = "Mn." if self.in_bending else "Pn.", {}
        headings = {heading.lower() for pair in self._source.headings.items() for heading in pair}
        for name in wanted or self._prediction_columns(prefix):
            stored = next((each for each in (name, prefix + name) if each.lower() in headings), None)
            if stored:
                found[self.column(stored).removeprefix(prefix)] = self._strengths(self.column(stored))
            elif name in METHODS.names() or name.lower().endswith(".toml"):
                (method,) = Design(methods=[name]).methods
                found[str(method)] = self._by_method(method)
            else:
                choices = [*self._source.headings, *METHODS.names()]
                raise InputError(f"{name!r} is neither a column of {self.name} nor a method; {suggest(name, choices)}")
        if "Pu" in found and "status" in self.table:
            found["Pu"] = np.where(self.table["status"] == "peak", found["Pu"], np.nan)
        for name, values in found.items():
            ratios = (self.tests / values)[~np.isnan(values)]
            if len(ratios) and not 0.02 < (ratio := float(np.median(ratios))) < 50:
                raise InputError(f"{self.name}: {self.test} is about {ratio:.3g} times {name}; {UNITS_ADVICE}")
        return found

    def _prediction_columns(self, prefix: str) -> list[str]:
        kinds, others = self._source.kinds, self._other_numbers
        if stored := [name for name in others if name.startswith(prefix)]:
            return stored + ["Pu"] * ("Pu" in others and not self.in_bending)

        def predicts(name: str) -> bool:
            words = {re.sub("^[pmn]n?(?=dsm|ewm|ec3)", "", word) for word in re.split(r"[\W_]+", name.lower())}
            named = words & {*METHODS.names(), "pn", "mn", "design", "aisi"} or "pred" in name.lower()
            alike = name in kinds and kinds[name] == kinds.get(self.test) and not _ELASTIC.fullmatch(plain_name(name))
            is_input = "." in name and is_input_key(name)
            return bool(named or alike) and not is_input and pd.api.types.is_numeric_dtype(self.table[name])

        if found := [name for name in others if predicts(name)]:
            return found
        return ["dsm", "ewm"] if self.members else ["dsm"] * bool(self.variables(["lam"], required=False))

    def _by_method(self, method: str | Equation) -> Floats:
        if isinstance(method, Equation):
            return method.evaluate(self.variables(method.needs()))
        if method == "dsm" and not self.members:  # it needs only the loads
            formula, coefficients = FORMS["dsm"].for_beams() if self.in_bending else FORMS["dsm"]
            return self._by_method(Equation(name=method, formula=formula, coefficients=coefficients))
        if not self.members:
            raise InputError(f"{method} needs each member described, under dotted keys such as section.web")
        strengths = np.full(len(self.members), np.nan)
        for index, member in enumerate(self.members):
            try:
                strengths[index] = strength_by(method, member).nominal
            except NoRuleError as reason:
                self.notes = list(dict.fromkeys([*self.notes, f"{method}: no strength for some rows, as {reason}"]))
        return strengths

    def sections(self, columns: Sequence[str] = ()) -> Ints:
        """Number the rows so that those of one section share a number."""
        names = [str(name) for name in self.table]
        keys = [self.column(part) for each in columns for part in ([each] if each in names else each.split(","))]
        keys = keys or [name for name in names if name.startswith("section.")]
        keys = keys or [name for name in names if name.lower() in _SECTION_LABELS]
        if not keys and (widths := [name for name in names if name.lower() in _WIDTHS]):
            keys = widths + [name for name in names if name == "t" or name.lower() == "thickness"]
            self.notes.append(f"sections are told apart by {', '.join(keys)}; --section names other columns")
        if not keys:
            self.notes.append("no column tells the sections apart, so each row counts as one; name it with --section")
            return np.arange(len(self.table))
        return self.table.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()

    @cached_property
    def members(self) -> list[Column | Beam]:
        """Each row's member, if the table describes them under dotted keys."""
        if not all(any(str(name).startswith(f"{table}.") for name in self.table) for table in ("section", "material")):
            return []
        members = []
        for place, row in zip(self.table.index, self.table.to_dict("records"), strict=True):
            try:
                members.append(member_of_row({str(key): value for key, value in row.items() if pd.notna(value)}))
            except InputError as error:
                raise InputError(f"{self.name}, {place}: {error}") from None
        return members

    def known_names(self) -> set[str]:
        """Return the names that a formula could mean as data."""
        return {*VARIABLES, *map(str, self.table), *self._source.headings}

    def variables(self, names: Collection[str], required: bool = True) -> dict[str, Floats]:
        """Return each row's value of some variables or columns."""
        if any(name in VARIABLES and name not in self._variables for name in names):
            self._variables |= self._of_members(names) if self.members else self._of_columns()
        found = {}
        for name in names:
            values = self._variables.get(name)
            if values is None and (name in self.table or name in self._source.headings):
                values = self.numbers(self.column(name))
            if values is not None and not np.isnan(values).any():
                found[name] = values
            elif required:
                hint = "; it follows from columns Py and Pcrl, or My and Mcrl" * (name in ("lam", "Pne", "Mne"))
                if name in VARIABLES and name.startswith("P" if self.in_bending else "M"):
                    hint = f"; it is for {'columns, and these are beams' if self.in_bending else 'beams'}"
                where = "" if values is None else f", {self.place(np.isnan(values))}"
                raise InputError(f"{self.name}{where}: the equation needs {name}, which is not given{hint}")
        return found

    def _of_columns(self) -> dict[str, Floats]:
        P = "M" if self.in_bending else "P"
        with self._blamed():
            named = variable_columns(self._other_numbers, self._source.kinds)
        given = {name: self.numbers(column) for name, column in named.items()}
        absent = [name for name in (f"{P}crd", f"{P}cre") if name not in given]
        note = f"no column gives {' or '.join(absent)}, so such buckling is taken not to occur"
        if absent and f"{P}crl" in given and note not in self.notes:
            self.notes.append(note)
        with self._blamed():
            return with_derived(given, P)

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def _of_members(self, names: Collection[str]) -> dict[str, Floats]:
        frame = pd.DataFrame(variables_of(member, names) for member in self.members)
        return {str(name): frame[name].to_numpy(float) for name in frame}
