"""Tables and numbers as the commands print them."""

import math
from collections.abc import Callable

import pandas as pd


def figure(value: float) -> str:
    """Return four significant figures or more, with an exponent only for the very large and the very small."""
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e8 else f"{round(value, 9) + 0:.4g}"


def print_table(title: str, table: pd.DataFrame, number_format: Callable[[float], str] = figure) -> None:
    text = table.where(table.notna(), math.nan).to_string(index=False, na_rep="", float_format=number_format)
    print("", title, *(line.rstrip() for line in text.splitlines()), sep="\n")
