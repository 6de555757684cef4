"""The commands that fit a test record."""

from pathlib import Path
from typing import Annotated

import typer

from coldform.cli.app import AsJson, app, load_study


@app.command()
def coupon(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Columns of engineering strain and stress.")],
    as_json: AsJson = False,
) -> None:
    """Fit a tensile test. Exits with 1 if the record is faulty.

    Example: coldform coupon web.csv --json
    """
    from coldform.cli.records import report_coupon
    from coldform.material.coupon import fit_coupon
    from coldform.tables import read_file

    fit = fit_coupon(read_file(file))
    report_coupon(fit, as_json)
    raise typer.Exit(1 if fit.faults else 0)


@app.command()
def scan(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Profiles measured along a member.")],
    study: Annotated[str | None, typer.Option(metavar="FILE", help="Take the member from its first case.")] = None,
    length: Annotated[float | None, typer.Option(min=1, help="In mm; by default the last position.")] = None,
    t: Annotated[float | None, typer.Option("--t", min=0.01, help="Thickness in mm, for percentiles.")] = None,
    terms: Annotated[int, typer.Option(min=1, max=200, help="The most half-waves to fit.")] = 30,
    as_json: AsJson = False,
) -> None:
    """Fit an imperfection scan, and report the modes in it.

    Example: coldform scan column.csv --length 609.6 --t 1.8
    """
    from coldform.cli.records import report_scan
    from coldform.imperfections.scan import fit_scan
    from coldform.tables import read_file

    case = load_study(study, None, None).entries[0].case if study else None
    fitted = fit_scan(read_file(file), terms, length or (case.length if case else None))
    report_scan(fitted, case.section if case else None, t, as_json)
