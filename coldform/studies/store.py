"""The results store: SQLite for the table, and one HDF5 file for each analysis.

An analysis is filed under a digest of its inputs and its solver, and is never removed. The ``cases`` table
lists the study as it was last run; the results table is that list joined to the analyses.
"""

import json
import math
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from coldform.errors import InputError, StoreError, join_messages
from coldform.overwriting import note_input
from coldform.studies.columns import fixed_numbers, loadings_among
from coldform.studies.durable import write_durably
from coldform.studies.entries import Entry
from coldform.studies.options import StudyOptions
from coldform.studies.packing import Packed, pack, read_arrays
from coldform.studies.result import Result
from coldform.studies.study import Study

FORMAT_VERSION = 1
_DATABASE = "results.sqlite"
_LOCK = "run.lock"
_PATIENCE_SECONDS = 600  # a reader waits for a writer, and a writer for a reader
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS study (name TEXT NOT NULL, options TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS cases (
    position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, key TEXT NOT NULL,
    inputs TEXT NOT NULL, labels TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS analyses (
    key TEXT NOT NULL, solver TEXT NOT NULL, status TEXT NOT NULL, message TEXT NOT NULL,
    numbers TEXT NOT NULL, seconds REAL NOT NULL, resolved_inputs TEXT NOT NULL,
    solver_version TEXT NOT NULL, coldform_version TEXT NOT NULL, PRIMARY KEY (key, solver));
CREATE TABLE IF NOT EXISTS strengths (
    id TEXT NOT NULL, solver TEXT NOT NULL, numbers TEXT NOT NULL, cautions TEXT NOT NULL,
    PRIMARY KEY (id, solver));
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_JOINED = "FROM cases JOIN analyses USING (key) JOIN strengths USING (id, solver)"


@contextmanager
def open_store(folder: str | Path, create: bool = False) -> Iterator["Store"]:
    """Open a store to read it, or with ``create`` to write, which only one program may do at a time."""
    path = Path(folder) / _DATABASE
    if not (create or path.is_file()):
        raise InputError(f"{folder} holds no results; `coldform run STUDY --out {folder}` makes them")
    with ExitStack() as stack:
        try:
            if create:
                path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(_sole_writer(path.parent))
            connection = stack.enter_context(closing(sqlite3.connect(path, timeout=_PATIENCE_SECONDS)))
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"cannot keep results in {folder}: {error}") from None
        _check_format(connection, path)
        note_input(path)
        try:
            yield Store(path.parent, connection)
        except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
            raise InputError(f"{path} cannot be read as a results store: {error}") from None


@contextmanager
def _sole_writer(folder: Path) -> Iterator[None]:
    """Hold SQLite's lock on an empty file. The system drops it with the process, so none is ever stale."""
    with closing(sqlite3.connect(folder / _LOCK, timeout=1, isolation_level=None)) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise InputError(f"another run is writing to {folder}; wait for it, or choose another folder") from None
        yield


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    try:
        found = connection.execute("PRAGMA user_version").fetchone()[0]
        if found == 0:
            connection.executescript(_SCHEMA)
    except sqlite3.Error as error:
        raise InputError(f"{path} cannot be opened as a results store: {error}") from None
    if found > FORMAT_VERSION:
        raise InputError(f"{path} has format {found}, and this coldform reads up to {FORMAT_VERSION}; upgrade it")


class Store:
    """An open store. Each write is one transaction."""

    def __init__(self, folder: Path, connection: sqlite3.Connection) -> None:
        self.folder, self._connection = folder, connection

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._connection as database:
                yield database
        except (OSError, sqlite3.OperationalError) as error:
            raise StoreError(
                f"cannot write to {self.folder}: {getattr(error, 'strerror', error)}. What was stored before is safe; "
                "if the disk is full, make room, and running again does the rest"
            ) from None

    def define(self, study: Study) -> None:
        """Make a study the current one, and work out design strengths for the analyses it already has."""
        with self._writing() as database:
            for table in ("study", "cases", "strengths"):
                database.execute(f"DELETE FROM {table}")
            options = json.dumps(study.options.model_dump(exclude_defaults=True), default=str)
            database.execute("INSERT INTO study VALUES (?, ?)", (study.name.encode(errors="replace").decode(), options))
            for position, entry in enumerate(study.entries):
                row = (position, entry.id, entry.key, json.dumps(entry.inputs), json.dumps(entry.labels))
                database.execute("INSERT OR IGNORE INTO cases VALUES (?, ?, ?, ?, ?)", row)
                done = database.execute("SELECT solver, numbers FROM analyses WHERE key = ?", (entry.key,)).fetchall()
                for solver, numbers in done:
                    self._add_strengths(entry, solver, json.loads(numbers))

    def is_finished(self, key: str, solver: str) -> bool:
        """Whether an analysis need not run again."""
        query = "SELECT 1 FROM analyses WHERE key = ? AND solver = ? AND status != 'failed'"
        is_listed = bool(self._connection.execute(query, (key, solver)).fetchall())
        return is_listed and self._array_file(key, solver).is_file()

    def add(self, entries: list[Entry], result: Result) -> None:
        """Keep the result of entries that share one analysis."""
        self.add_all([(entries, pack(entries[0].case, result))])

    def add_all(self, analyses: list[tuple[list[Entry], Packed]]) -> None:
        """Keep several analyses at once. Their files are on the disk before their rows are."""
        with self._writing() as database:
            files = {self._array_file(entries[0].key, each.result.solver): each.arrays for entries, each in analyses}
            write_durably(self.folder / "cases", files)
            for entries, (result, _, resolved_inputs, version) in analyses:
                outcome = (result.status, result.message, json.dumps(result.values), result.seconds)
                row = (entries[0].key, result.solver, *outcome, resolved_inputs, result.solver_version, version)
                database.execute("INSERT OR REPLACE INTO analyses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
                for entry in entries:
                    self._add_strengths(entry, result.solver, result.values)

    def _add_strengths(self, entry: Entry, solver: str, values: dict[str, Any]) -> None:
        try:
            strengths, cautions = entry.case.design_strengths(values)
        except Exception as error:  # a design method, perhaps the user's own, must not cost the analysis
            strengths, cautions = {}, [f"no design strengths, because of {type(error).__name__}: {error}"]
        row = (entry.id, solver, json.dumps(strengths), join_messages(*cautions))
        self._connection.execute("INSERT OR REPLACE INTO strengths VALUES (?, ?, ?, ?)", row)

    def _array_file(self, key: str, solver: str) -> Path:
        return self.folder / "cases" / f"{key}-{solver}.h5"

    def options(self) -> StudyOptions:
        row = self._connection.execute("SELECT options FROM study").fetchone()
        return StudyOptions(**json.loads(row[0])) if row else StudyOptions()

    def name(self) -> str:
        row = self._connection.execute("SELECT name FROM study").fetchone()
        return str(row[0]) if row else self.folder.name

    def origins(self) -> Iterator[tuple[str, dict[str, Any], str, str]]:
        """Yield the id, resolved inputs, solver version and coldform version of each row of the table, in its order."""
        query = f"SELECT id, resolved_inputs, solver_version, coldform_version {_JOINED} ORDER BY position, solver"
        rows = self._connection.execute(query)
        return ((case, json.loads(inputs), solver, coldform) for case, inputs, solver, coldform in rows)

    def case_count(self) -> int:
        return int(self._connection.execute("SELECT count(*) FROM cases").fetchone()[0])

    def table(self) -> pd.DataFrame:
        """Return a row for each case of the current study and each solver that has run it."""
        selected = "id, inputs, labels, status, message, cautions, strengths.numbers, analyses.numbers, solver, seconds"
        rows = self._connection.execute(f"SELECT {selected} {_JOINED} ORDER BY position, solver")
        groups: list[dict[str, Any]] = [{}, {}, {}, {}]
        columns = _Columns()
        for name, inputs, labels, status, message, cautions, strengths, numbers, solver, seconds in rows:
            parts = [json.loads(part) for part in (inputs, labels, strengths, numbers)]
            row = {"case": name, "status": status, "message": join_messages(message, cautions)}
            for group, part in zip(groups, parts, strict=True):
                group |= part
                row |= part
            columns.append(row | {"solver": solver, "seconds": seconds})
        inputs, labels, strengths, numbers = groups
        numeric = fixed_numbers(loadings_among(numbers))
        order = ["case", *inputs, *labels, "status", "message", *numeric, *strengths, *numbers, "solver", "seconds"]
        return columns.frame(list(dict.fromkeys(order))).astype(dict.fromkeys(numeric, float))

    def _row(self, selected: str, case: str, solver: str | None) -> list[Any]:
        """Return a case's solver, and the columns selected."""
        query = f"SELECT solver, {selected} {_JOINED} WHERE id = ? AND solver = coalesce(?, solver)"
        rows = self._connection.execute(query, (case, solver)).fetchall()
        if not rows:
            raise InputError(f"{self.folder} has no result for case {case!r}" + (f" by {solver}" if solver else ""))
        if len(rows) > 1:
            raise InputError(f"case {case} was run by {' and '.join(row[0] for row in rows)}; name the solver")
        return list(rows[0])

    def result(self, case: str, solver: str | None = None) -> Result:
        """Return one case with its arrays."""
        selected = "key, status, message, cautions, analyses.numbers, strengths.numbers, solver_version, seconds"
        ran, key, status, message, cautions, numbers, strengths, version, seconds = self._row(selected, case, solver)
        try:
            arrays = read_arrays(self._array_file(key, ran))
        except OSError:
            raise InputError(
                f"the curve and shapes of case {case} cannot be read: {self._array_file(key, ran)} is missing or "
                "damaged. Without that file, running the study again redoes the case"
            ) from None
        values = json.loads(numbers) | json.loads(strengths)
        return Result(status, join_messages(message, cautions), values, ran, version, seconds, arrays)

    def trace(self, case: str, solver: str | None = None) -> dict[str, Any]:
        """Return all that a row came from. A file among the inputs is given by its digest."""
        selected = "key, labels, resolved_inputs, solver_version, coldform_version"
        ran, key, labels, inputs, solver_version, coldform_version = self._row(selected, case, solver)
        sampling, inputs = self.options().sampling, json.loads(inputs)
        return {
            "case": case,
            "arrays": self._array_file(key, ran).relative_to(self.folder).as_posix(),
            "coldform_version": coldform_version,
            "solver": ran,
            "solver_version": solver_version,
            "sampling": sampling and sampling.model_dump(exclude_none=True),
            "labels": json.loads(labels),
            "steel": inputs.pop("steel", None),
            "inputs": inputs,
        }


class _Columns:
    """A table that grows by rows. A value that repeats the one above takes no memory of its own."""

    def __init__(self) -> None:
        self._columns: dict[str, list[Any]] = {}
        self._length = 0

    def append(self, row: dict[str, Any]) -> None:
        for name in row.keys() - self._columns.keys():
            self._columns[name] = [math.nan] * self._length
        for name, column in self._columns.items():
            value = row.get(name, math.nan)
            column.append(column[-1] if column and type(column[-1]) is type(value) and column[-1] == value else value)
        self._length += 1

    def frame(self, names: list[str]) -> pd.DataFrame:
        if not self._length:
            return pd.DataFrame(columns=names)
        return pd.DataFrame({name: pd.Series(self._columns.pop(name, [math.nan] * self._length)) for name in names})
