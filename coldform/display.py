"""How an object shows in a notebook: a titled table of its values."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

from pydantic import BaseModel


def html_card(title: str, values: Mapping[str, Any] | BaseModel) -> str:
    """Return a table for ``_repr_html_``. Of a table of settings it shows the keys that were given."""
    rows = "".join(
        f'<tr><td style="text-align:left">{escape(key)}</td><td style="text-align:left">{escape(text)}</td></tr>'
        for key, text in _lines(values, "")
    )
    return f'<table><tr><th colspan="2" style="text-align:left">{escape(title)}</th></tr>{rows}</table>'


def _lines(values: Mapping[str, Any] | BaseModel, prefix: str) -> Iterator[tuple[str, str]]:
    if isinstance(values, BaseModel):
        values = {key: value for key, value in values if key in values.model_fields_set}
    for key, value in values.items():
        if isinstance(value, Mapping | BaseModel):
            yield from list(_lines(value, f"{prefix}{key}.")) or ([(f"{prefix}{key}", "default")] if value else [])
        elif value is not None and value != "":
            yield f"{prefix}{key}", _text(value)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:.6g}"
    return str(getattr(value, "name", value))  # a file goes by its name
