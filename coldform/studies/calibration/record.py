"""The last fit to a store's results, kept beside them for the report."""

import json
from pathlib import Path
from typing import Any

from coldform.studies.store import open_store
from coldform.tables.writing import write_file

_FILE = "calibration.json"


def save_calibration(folder: Path, record: dict[str, Any]) -> None:
    write_file(folder / _FILE, json.dumps(record).encode())


def load_calibration(folder: str | Path) -> dict[str, Any] | None:
    """Return the record, unless there is none or the store no longer has the cases it was fitted to."""
    try:
        record = json.loads((Path(folder) / _FILE).read_bytes())
        cases = set(record["cases"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    with open_store(folder) as store:
        return record if cases <= set(store.table()["case"]) else None
