"""Reading users' tables: case lists, coupon records and scans."""

import codecs
import csv
import hashlib
import io
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from coldform.arrays import Floats
from coldform.errors import InputError
from coldform.units import MOMENT_UNIT, NUMBER

MAX_FILE_BYTES = 100_000_000
_BLANKS = {"", "nan", "na", "n/a", "-"}


@dataclass(frozen=True)
class DataFile:
    """A file's contents, read once. A case carries these, so it does not depend on the disk afterwards."""

    name: str = field(compare=False)
    content: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def text(self) -> str:
        """Decode UTF-16 where it is marked, else UTF-8, else the Western Windows code page."""
        if self.content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return self.content.decode("utf-16", errors="replace")
        if b"\0" in self.content:
            raise InputError(f"{self.name} is not a text file; save it as UTF-8 text or CSV")
        try:
            return self.content.decode("utf-8-sig")
        except UnicodeDecodeError:
            return self.content.decode("cp1252", errors="replace")


def read_file(path: Any) -> DataFile:
    if isinstance(path, DataFile):
        return path
    if not isinstance(path, str | Path):
        raise InputError("expected the name of a file")
    try:
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        return DataFile(Path(path).name, Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


File = Annotated[
    DataFile,
    PlainValidator(read_file, json_schema_input_type=str),
    PlainSerializer(lambda file: f"sha256:{file.digest}"),
]


@dataclass(frozen=True)
class Table:
    """Trimmed text cells under a header. ``lines`` holds each row's line number in the file."""

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]

    def numbers(self, column: int) -> Floats:
        """Return a column as numbers, with NaN for blanks."""
        values = np.full(len(self.rows), np.nan)
        for index, row in enumerate(self.rows):
            if re.fullmatch(NUMBER, row[column]):
                values[index] = float(row[column])
            elif row[column].lower() not in _BLANKS:
                raise InputError(
                    f"{self.name}, line {self.lines[index]}: {row[column]!r} under {self.header[column]!r} "
                    "is not a number"
                )
        return values


def read_table(file: DataFile) -> Table:
    """Read text separated by commas, semicolons or tabs. Title lines, comments and empty rows are skipped."""
    text = file.text().replace("\N{MINUS SIGN}", "-")
    splits = {delimiter: _split(file.name, text, delimiter) for delimiter in "\t;,"}
    delimiter = max(splits, key=lambda each: _regular_rows(splits[each]))
    records = splits[delimiter]
    several = [record for record in records if sum(map(bool, record[1])) > 1]
    if several and len(records[-1][1]) > 1:
        records = records[records.index(several[0]) :]
    if len(records) < 2:
        raise InputError(f"{file.name} needs a header line and at least one row")
    (_, header), *body = records
    while not header[-1]:
        header.pop()
    repeated = [name for name, count in Counter(header).items() if count > 1 and name]
    if repeated:
        raise InputError(f"{file.name} has two columns named {repeated[0]!r}")
    rows = []
    for line, cells in body:
        if any(cells[len(header) :]):
            raise InputError(f"{file.name}, line {line}: there are more cells than the header's {len(header)}")
        cells = (cells + [""] * len(header))[: len(header)]
        rows.append([_with_decimal_point(cell, delimiter, f"{file.name}, line {line}") for cell in cells])
    return Table(file.name, header, rows, [line for line, _ in body])


def split_heading(heading: str) -> tuple[str, str]:
    """Split ``Stress (MPa)``, ``stress [MPa]`` or ``stress_MPa`` into a lower-case name and a unit."""
    units = r"mm/mm|in/in|mm|cm|m|in|rad|deg|mpa|gpa|ksi|psi|kn|n|kips?|pct|percent|%"
    match = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", heading)
    match = match or re.fullmatch(rf"(?i)(.*?)[\s_]+({MOMENT_UNIT}|{units})", heading)
    name, unit = match.groups()[:2] if match else (heading, "")
    return re.sub(r"[\s-]+", "_", name.strip().lower()), unit.strip()


def _split(name: str, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        records = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}") from None
    return [(line, cells) for line, cells in records if any(cells) and not cells[0].startswith(("#", "sep="))]


def _regular_rows(records: list[tuple[int, list[str]]]) -> int:
    """Return how many rows share the commonest number of cells above one."""
    return max(Counter(len(cells) for _, cells in records if len(cells) > 1).values(), default=0)


def _with_decimal_point(cell: str, delimiter: str, where: str) -> str:
    if not re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", cell):
        return cell
    if delimiter != ";" and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell):
        raise InputError(f"{where}: the comma in {cell!r} could mark decimals or thousands; use a decimal point")
    return cell.replace(",", ".")
