"""The bundled studies, against the papers' figures."""

import numpy as np
import pandas as pd
import pytest

import coldform


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    def run_bundled(name, count):
        folder = tmp_path_factory.mktemp(name)
        table = coldform.run(name, folder)
        assert table["status"].tolist() == ["peak"] * count
        return table, coldform.statistics(folder)

    return run_bundled


def test_validation_stubs(run):
    table, _ = run("fire-validation", 7)
    assert table["Pu"].to_numpy() == pytest.approx(1000 * table["Pu_abaqus_kN"].to_numpy(), rel=0.03)
    ratio = 1000 * table["Pu_test_kN"] / table["Pu"]
    assert ratio.mean() == pytest.approx(1, abs=0.03) and ratio.std() / ratio.mean() <= 0.04


def test_the_bundled_figures_are_the_published_ones(published):
    sections, columns = pd.read_csv(published / "fire_sections.csv"), ["t", "web", "flange", "lip"]
    stubs = pd.read_csv(published / "fire_stub_tests.csv")
    for name, rows, repeats in (
        ("fire-740", sections, 10),
        ("fire-hardening", sections[sections["in_hardening_study"] == 1], 10),
        ("fire-temperature", sections[sections["in_temperature_study"] == 1], 10),
        ("fire-validation", stubs, 1),
    ):
        cases = [entry.case for entry in coldform.Study.load(name).entries[::repeats]]
        assert [[getattr(case.section, key) for key in columns] for case in cases] == rows[columns].to_numpy().tolist()
        assert [case.material.steel().fy for case in cases] == rows["fy"].tolist()
    figures = [
        each
        for name in ("fire-740", "fire-temperature")
        for each in coldform.Study.load(name).options.summary.published
    ]
    theirs = pd.read_csv(published / "fire_statistics.csv")[["method", "mean", "cov", "phi"]].itertuples(
        index=False, name=None
    )
    assert sorted((each.method, each.mean, each.cov, each.phi) for each in figures) == sorted(theirs)


def check_statistics(statistics, count):
    compared = statistics.dropna(subset="published_mean")
    assert len(compared) == count
    assert compared["mean"].to_numpy() == pytest.approx(compared["published_mean"].to_numpy(), abs=0.025)
    assert compared["cov"].to_numpy() == pytest.approx(compared["published_cov"].to_numpy(), abs=0.02)


@pytest.mark.slow
def test_the_740(run):
    table, statistics = run("fire-740", 740)
    check_statistics(statistics, 12)
    loads = table["Pu"].to_numpy().reshape(74, 10)
    assert 0.75 < (loads[:, 0] / loads[:, -1]).min() < 0.81  # the paper's lowest is 0.78
    refitted = coldform.calibrate(table, form="dsm_weighted")
    assert refitted.statistics.set_index("prediction").loc["held out", "cov"] < 0.045
    assert refitted.coefficients["value"].to_numpy() == pytest.approx(
        refitted.coefficients["start"].to_numpy(), rel=0.01
    )


@pytest.mark.slow
def test_the_100(run):
    table, statistics = run("fire-temperature", 100)
    check_statistics(statistics, 4)
    ours = table["Pu"] / table["Pn.dsm_weighted"]  # a rule that was not fitted to these
    assert ours.mean() == pytest.approx(1, abs=0.02) and ours.std() < 0.045


@pytest.mark.slow
def test_hardening_helps_stocky_sections_and_hardly_slender_ones(run):
    table, _ = run("fire-hardening", 160)
    loads = table["Pu"].to_numpy().reshape(16, 5, 2)
    gain, slender = loads[:, -1] / loads[:, 0], table["group"][::10].to_numpy() == "all"
    assert gain.min() > 0.995 and np.mean(gain[~slender] - 1) > 2 * np.mean(gain[slender] - 1)


@pytest.mark.slow
def test_pinned_columns(run):
    table, _ = run("pinned-columns", 24)
    loads = table.pivot(index=["channel", "member.length"], columns="variant", values="Pu")
    assert ((loads["Pu3"] / loads["Pu2"]).between(1, 1.04)).all()


@pytest.mark.slow
def test_residual_stress_weakens_columns_of_middling_slenderness_most(run):
    table, _ = run("residual-stress", 16)
    plain, stressed = table["Pu"].to_numpy().reshape(8, 2).T
    assert (stressed <= 1.002 * plain).all() and 1 < np.argmin(stressed / plain) < 7


@pytest.mark.slow
def test_imperfection_sensitivity(run):
    table, _ = run("imperfection-sensitivity", 80)
    local = table[(table["mode"] == "local") & (table["direction"] == "inward")]
    assert local["Pu"].iloc[-1] < local["Pu"].iloc[0]
    assert table.loc[table["mode"] == "random", "Pu"].nunique() == 40
