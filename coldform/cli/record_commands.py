"""The commands that fit a test record."""

from pathlib import Path
from typing import Annotated

import typer

from coldform.cli.app import AsJson, app, load_study
from coldform.cli.report_commands import PlotFile, draw


@app.command()
def coupon(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Columns of engineering strain and stress.")],
    area: Annotated[
        str | None, typer.Option(metavar="SIZE", help="For a record of force: mm^2, or '0.03 in^2'.")
    ] = None,
    gauge_length: Annotated[
        str | None, typer.Option(metavar="SIZE", help="For a record of extension: mm, or '2 in'.")
    ] = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
) -> None:
    """Fit a tensile test. Exits with 1 if the record is faulty.

    Example: coldform coupon web.csv --json --plot web.pdf
    """
    from coldform.cli.records import report_coupon
    from coldform.material.coupon import fit_coupon
    from coldform.material.laws import LawKeys
    from coldform.tables import read_file

    sizes = LawKeys(area=area, gauge_length=gauge_length)
    fit = fit_coupon(read_file(file), None, sizes.area, sizes.gauge_length)
    report_coupon(fit, as_json)
    if plot:
        from coldform.report.record_figures import coupon_charts

        draw(coupon_charts(fit), plot)
    raise typer.Exit(1 if fit.faults else 0)


@app.command()
def scan(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Profiles measured along a member.")],
    study: Annotated[str | None, typer.Option(metavar="FILE", help="Take the member from its first case.")] = None,
    length: Annotated[float | None, typer.Option(min=1, help="In mm; by default the last position.")] = None,
    t: Annotated[float | None, typer.Option("--t", min=0.01, help="Thickness in mm, for percentiles.")] = None,
    terms: Annotated[int, typer.Option(min=1, max=200, help="The most half-waves to fit.")] = 30,
    as_json: AsJson = False,
    plot: PlotFile = None,
) -> None:
    """Fit an imperfection scan, and report the modes in it.

    Example: coldform scan column.csv --length 609.6 --t 1.8
    """
    from coldform.cli.records import report_scan
    from coldform.imperfections.scan import fit_scan
    from coldform.tables import read_file

    case = load_study(study, None, None).entries[0].case if study else None
    fitted = fit_scan(read_file(file), terms, length or (case.length if case else None))
    section = case.section if case else None
    report_scan(fitted, section, t, as_json)
    if plot:
        from coldform.imperfections.spectrum import mode_contents
        from coldform.report.record_figures import scan_charts

        draw(scan_charts(fitted, mode_contents(fitted, section, t)), plot)
