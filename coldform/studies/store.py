"""The results store: SQLite for the table, and one HDF5 file for each analysis.

An analysis is filed under a digest of its inputs and its solver, and is never removed. The ``cases`` table
lists the study as it was last run; the results table is that list joined to the analyses.
"""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from coldform.errors import InputError, join_messages
from coldform.studies.columns import fixed_numbers, loadings_among
from coldform.studies.options import StudyOptions
from coldform.studies.result import Result
from coldform.studies.study import Entry, Study

FORMAT_VERSION = 1
_DATABASE = "results.sqlite"
_SCHEMA = f"""
BEGIN;
CREATE TABLE study (name TEXT NOT NULL, options TEXT NOT NULL);
CREATE TABLE cases (
    position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, key TEXT NOT NULL,
    inputs TEXT NOT NULL, labels TEXT NOT NULL);
CREATE TABLE analyses (
    key TEXT NOT NULL, solver TEXT NOT NULL, status TEXT NOT NULL, message TEXT NOT NULL,
    numbers TEXT NOT NULL, seconds REAL NOT NULL, resolved_inputs TEXT NOT NULL,
    solver_version TEXT NOT NULL, coldform_version TEXT NOT NULL, PRIMARY KEY (key, solver));
CREATE TABLE strengths (
    id TEXT NOT NULL, solver TEXT NOT NULL, numbers TEXT NOT NULL, cautions TEXT NOT NULL,
    PRIMARY KEY (id, solver));
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_ROWS = """
SELECT id, key, inputs, labels, solver, status, message, analyses.numbers, strengths.numbers, cautions, seconds,
    solver_version
FROM cases JOIN analyses USING (key) JOIN strengths USING (id, solver)
"""


@contextmanager
def open_store(folder: str | Path, create: bool = False) -> Iterator["Store"]:
    path = Path(folder) / _DATABASE
    if not (create or path.is_file()):
        raise InputError(f"{folder} holds no results; `coldform run STUDY --out {folder}` makes them")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(path, timeout=60)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"cannot keep results in {folder}: {error}") from None
    try:
        _check_format(connection, path)
        yield Store(path.parent, connection)
    finally:
        connection.close()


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

    def define(self, study: Study) -> None:
        """Make a study the current one, and work out design strengths for the analyses it already has."""
        with self._connection as database:
            for table in ("study", "cases", "strengths"):
                database.execute(f"DELETE FROM {table}")
            options = json.dumps(study.options.model_dump(exclude_defaults=True), default=str)
            database.execute("INSERT INTO study VALUES (?, ?)", (study.name, options))
            for position, entry in enumerate(study.entries):
                key = entry.case.analysis_key()
                row = (position, entry.id, key, json.dumps(entry.inputs), json.dumps(entry.labels))
                database.execute("INSERT OR IGNORE INTO cases VALUES (?, ?, ?, ?, ?)", row)
                done = database.execute("SELECT solver, numbers FROM analyses WHERE key = ?", (key,)).fetchall()
                for solver, numbers in done:
                    self._add_strengths(entry, solver, json.loads(numbers))

    def finished(self) -> set[tuple[str, str]]:
        """Return the key and solver of every analysis that need not run again."""
        return set(self._connection.execute("SELECT key, solver FROM analyses WHERE status != 'failed'"))

    def add(self, entries: list[Entry], result: Result) -> None:
        """Keep the result of entries that share one analysis. Its file is in place before its row is."""
        case = entries[0].case
        key = case.analysis_key()
        self._write_arrays(self._array_file(key, result.solver), result.arrays)
        resolved = case.model_copy(update={"imperfection": case.imperfection_used()}).model_dump(exclude={"design"})
        outcome = (result.status, result.message, json.dumps(result.values), result.seconds)
        origin = (json.dumps(resolved), result.solver_version, version("coldform"))
        with self._connection as database:
            row = (key, result.solver, *outcome, *origin)
            database.execute("INSERT OR REPLACE INTO analyses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
            for entry in entries:
                self._add_strengths(entry, result.solver, result.values)

    def _add_strengths(self, entry: Entry, solver: str, values: dict[str, Any]) -> None:
        strengths, cautions = entry.case.design_strengths(values)
        row = (entry.id, solver, json.dumps(strengths), "; ".join(cautions))
        self._connection.execute("INSERT OR REPLACE INTO strengths VALUES (?, ?, ?, ?)", row)

    def _array_file(self, key: str, solver: str) -> Path:
        return self.folder / "cases" / f"{key}-{solver}.h5"

    @staticmethod
    def _write_arrays(path: Path, arrays: dict[str, np.ndarray]) -> None:
        path.parent.mkdir(exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.part")
        with partial.open("w+b") as stream:
            with h5py.File(stream, "w") as file:
                for name, array in arrays.items():
                    file.create_dataset(name, data=array)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)

    def options(self) -> StudyOptions:
        row = self._connection.execute("SELECT options FROM study").fetchone()
        return StudyOptions(**json.loads(row[0])) if row else StudyOptions()

    def name(self) -> str:
        row = self._connection.execute("SELECT name FROM study").fetchone()
        return str(row[0]) if row else self.folder.name

    def origins(self) -> Iterator[tuple[dict[str, Any], str, str]]:
        """Yield the resolved inputs, solver version and coldform version of each row of the table, in its order."""
        rows = self._connection.execute(
            "SELECT resolved_inputs, solver_version, coldform_version FROM cases JOIN analyses USING (key)"
            " JOIN strengths USING (id, solver) ORDER BY position, solver"
        )
        return ((json.loads(inputs), solver, coldform) for inputs, solver, coldform in rows)

    def case_count(self) -> int:
        return int(self._connection.execute("SELECT count(*) FROM cases").fetchone()[0])

    def table(self) -> pd.DataFrame:
        """Return a row for each case of the current study and each solver that has run it."""
        rows: list[dict[str, Any]] = []
        groups: list[dict[str, Any]] = [{"case": None}, {}, {}, {}, {}, {}]
        for (
            name,
            _,
            inputs,
            labels,
            solver,
            status,
            message,
            numbers,
            strengths,
            cautions,
            seconds,
            _,
        ) in self._connection.execute(f"{_ROWS} ORDER BY position, solver"):
            outcome = {"status": status, "message": join_messages(message, cautions)}
            parts = [{"case": name}, json.loads(inputs), json.loads(labels), outcome, json.loads(strengths)]
            parts.append(json.loads(numbers))
            for group, part in zip(groups, parts, strict=True):
                group.update(part)
            rows.append(
                {key: value for part in parts for key, value in part.items()} | {"solver": solver, "seconds": seconds}
            )
        numeric = fixed_numbers(loadings_among(groups[-1]))
        groups[3] = dict.fromkeys(["status", "message", *numeric])
        columns = [*dict.fromkeys(key for group in groups for key in group), "solver", "seconds"]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(numeric, float))

    def result(self, case: str, solver: str | None = None) -> Result:
        """Return one case with its arrays."""
        rows = self._connection.execute(
            f"{_ROWS} WHERE id = ? AND solver = coalesce(?, solver)", (case, solver)
        ).fetchall()
        if not rows:
            raise InputError(f"{self.folder} has no result for case {case!r}" + (f" by {solver}" if solver else ""))
        if len(rows) > 1:
            raise InputError(f"case {case} was run by {' and '.join(row[4] for row in rows)}; name the solver")
        _, key, _, _, solver, status, message, numbers, strengths, cautions, seconds, solver_version = rows[0]
        assert solver
        arrays: dict[str, np.ndarray] = {}
        try:
            with h5py.File(self._array_file(key, solver), "r") as file:
                file.visititems(
                    lambda name, item: arrays.update({name: item[()]} if isinstance(item, h5py.Dataset) else {})
                )
        except OSError as error:
            raise InputError(f"the curve and shapes of case {case} cannot be read: {error}") from None
        values = json.loads(numbers) | json.loads(strengths)
        return Result(
            status,
            join_messages(message, cautions),
            values,
            solver,
            solver_version,
            seconds,
            arrays,
        )
