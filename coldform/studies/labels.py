"""Checks of a study's labels, and of the summary that names them."""

from coldform.errors import InputError
from coldform.settings import suggest
from coldform.studies.columns import BEAMS, COLUMNS, is_result_name, reference_scale
from coldform.studies.entries import Entries
from coldform.studies.options import Summary
from coldform.tables.headings import plain_name, split_heading


def check_labels(entries: Entries) -> None:
    """Refuse a label that a result would overwrite. A study of plain columns may use the names of beams and cells."""
    taken = [name for name in entries.columns if "M" in entries.symbols and is_result_name(name, BEAMS)]
    if "member.cell" in entries.columns:
        taken += [name for name in entries.columns if name.startswith(("Ps.", "a."))]
    if taken:
        raise InputError(f"the label {taken[0]!r} is a column of this study's results; rename it")


def summary_with_columns(summary: Summary, entries: Entries) -> Summary:
    """Return the summary with each name as the table spells it: in its letter case, and with its unit."""
    columns = list(entries.columns)
    references = {name: _column_named(name, columns) for name in summary.references}
    loadings = [loading for loading in (COLUMNS, BEAMS) if loading.ultimate[0] in entries.symbols]
    for column in references.values():
        try:
            if not any([reference_scale(column, loading) for loading in loadings]):
                raise InputError(f"a reference for {loadings[0].members} should be a {loadings[0].dimension}")
        except InputError as error:
            raise InputError(f"summary.references = {column!r}: {error}") from None
    published = [
        each.model_copy(update={"method": references.get(each.method, each.method)}) for each in summary.published
    ]
    group_by = [_column_named(name, columns) for name in summary.group_by]
    names = {"group_by": group_by, "references": references.values(), "published": published}
    return summary.model_copy(update={key: tuple(values) for key, values in names.items()})


def _column_named(name: str, columns: list[str]) -> str:
    if name in columns:
        return name
    alike = [each for each in columns if plain_name(name) in (plain_name(each), plain_name(split_heading(each)[0]))]
    # A unit that the name gives must not be lost, as it would be in "Pu-test-kN".
    if len(alike) == 1 and plain_name(split_heading(name)[1]) in ("", plain_name(split_heading(alike[0])[1])):
        return alike[0]
    raise InputError(f"summary: {name!r} is not a column of this study; {suggest(name, sorted(columns))}")
