"""Dotted keys, such as ``material.fy``, and the case tables that are headed by them."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any, get_origin

import numpy as np
from pydantic import BaseModel

from coldform.errors import InputError
from coldform.settings import suggest, table_at
from coldform.studies.case import Case
from coldform.studies.columns import COLUMNS, is_result_name
from coldform.tables import DataFile, read_table, split_heading
from coldform.units import NUMBER


def flatten(tables: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return nested tables under dotted keys. An empty table stays, since it asks for its defaults."""
    flat: dict[str, Any] = {}
    for key, value in tables.items():
        if isinstance(value, BaseModel):
            value = {name: part for name, part in value if name in value.model_fields_set}
        if isinstance(value, Mapping) and value:
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    return flat


def nest(flat: Mapping[str, Any], open_tables: tuple[str, ...] = ()) -> dict[str, Any]:
    """Undo ``flatten``. Inside an open table, a case's dotted key stays whole."""
    tables: dict[str, Any] = {}
    for key, value in flat.items():
        *path, last = _steps(key, open_tables)
        table = tables
        for step in path:
            table = table.setdefault(step, {})
            if not isinstance(table, dict):
                raise InputError(f"{key}: {step} is given both as a value and as a table")
        if value == {}:
            table.setdefault(last, {})
        else:
            table[last] = value
    return tables


def _steps(key: str, open_tables: tuple[str, ...]) -> list[str]:
    for table in open_tables:
        if key.startswith(f"{table}."):
            inner = key.removeprefix(f"{table}.")
            return [*table.split("."), *([inner] if table == "sweep" else inner.rsplit(".", 1))]
    return key.split(".")


def is_input_key(key: str) -> bool:
    return key.partition(".")[0] in Case.model_fields


def takes_one_value(key: str) -> bool:
    """Whether a key is an input of a case, and not a list."""
    *path, last = key.split(".")
    field = getattr(table_at(Case, path), "model_fields", {}).get(last)
    return field is not None and get_origin(field.annotation) is not tuple


def check_key(key: str) -> None:
    steps = key.split(".")
    for depth, step in enumerate(steps):
        table = table_at(Case, steps[:depth])
        if table is None:
            raise InputError(f"{key} is not a known key; {'.'.join(steps[:depth])} takes a value, not a table")
        if step not in table.model_fields:
            raise InputError(f"{key} is not a known key; {suggest(step, table.model_fields)}")


def parse_value(text: str) -> Any:
    """Read a TOML value, or failing that keep the text."""
    try:
        return tomllib.loads(f"value = {text}")["value"] if text[:1] in "[{\"'" else _number_or_text(text)
    except tomllib.TOMLDecodeError:
        if text.startswith("[") and text.endswith("]"):  # a shell has eaten the quotes
            return [parse_value(item.strip()) for item in text[1:-1].split(",")]
        return text


def _number_or_text(text: str) -> Any:
    if re.fullmatch(r"[-+]?\d{1,18}", text):
        return int(text)
    return float(text) if re.fullmatch(rf"{NUMBER}|(?i:inf)", text) else text


def plain_value(case: Case, key: str, written: Any) -> Any:
    """Return an input as the results table shows it: numbers in base units, and files by name."""
    value: Any = case
    for step in key.split("."):
        value = getattr(value, step)
    if isinstance(value, tuple):
        return " ".join(value)
    if isinstance(value, DataFile):
        return written if isinstance(written, str) else value.name
    return "default" if isinstance(value, BaseModel) else written if key.endswith(".grade") else value


def read_case_table(file: DataFile) -> list[tuple[str, dict[str, Any], dict[str, Any]]]:
    """Return each row's place in the file, inputs and labels. A blank input leaves the study's own value."""
    table = read_table(file)
    headings = [_read_heading(file.name, heading) for heading in table.header]
    keys = [key for key, _ in headings if key]
    if not keys:
        raise InputError(f"{file.name} has no column headed by a dotted key, such as section.web")
    if len(set(keys)) < len(keys):
        raise InputError(f"{file.name} has two columns for {next(key for key in keys if keys.count(key) > 1)}")
    # A label column is numeric only if all of it is, and nothing is lost: "007" stays text.
    numeric = [
        all(re.fullmatch(rf"(?!0\d){NUMBER}|", row[column]) for row in table.rows) for column in range(len(headings))
    ]
    rows = []
    for line, cells in zip(table.lines, table.rows, strict=True):
        inputs, labels = {}, {}
        for heading, (key, unit), is_number, cell in zip(table.header, headings, numeric, cells, strict=True):
            if key and cell:
                inputs[key] = f"{cell} {unit}" if unit and re.fullmatch(NUMBER, cell) else parse_value(cell)
            elif heading and not key:
                labels[heading] = (_number_or_text(cell) if is_number else cell) if cell else None
        rows.append((f"{file.name}, line {line}", inputs, labels))
    return rows


def _read_heading(file: str, heading: str) -> tuple[str, str]:
    """Return the key that a heading names, or nothing for a label, and its unit."""
    name, unit = split_heading(heading) if heading.endswith((")", "]")) else (heading.lower(), "")
    table = name.partition(".")[0]
    if "." in name and re.fullmatch(r"[a-z_]+(\.\w+)+", name) and suggest(table, Case.model_fields).startswith("did"):
        steps = name.split(".")
        for depth, step in enumerate(steps):  # any letter case will do
            fields = getattr(table_at(Case, steps[:depth]), "model_fields", ())
            steps[depth] = next((field for field in fields if field.lower() == step), step)
        try:
            check_key(".".join(steps))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        return ".".join(steps), unit
    if is_result_name(heading, COLUMNS):
        raise InputError(f"{file}: {heading!r} is a column of the results; rename it, or use its dotted key")
    return "", ""
