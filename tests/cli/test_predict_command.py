import pytest

from toughdb.presentation.caveats import SIGMA_C_CAVEAT

COMMAND = ("predict", "A508-CAJM", "--sigma-c-mpa", 1850, "--to-temperature-c")


def test_the_median_of_the_compact_specimens_is_carried_to_the_cold(cli, a508):
    result = cli(*COMMAND, -100, "--format", "json").json()
    (median,) = result["percentiles"]
    assert (median["source_jc_kj_m2"], round(median["jc_kj_m2"], 1)) == (pytest.approx(113.25), 63.5)
    assert result["caveat"] == SIGMA_C_CAVEAT


def test_the_end_of_the_q_curve_is_not_shown_as_no_cleavage(cli, a508, tmp_path, write):
    short = write("load,Q\n0.001,0\n0.005,-0.01")
    text = " ".join(
        cli(
            *COMMAND,
            -75,
            "--to-geometry",
            "MT",
            "--to-width-mm",
            25,
            "--q-curve",
            short,
            "--plot",
            tmp_path / "plot.svg",
        ).out.split()
    )
    assert "unknown: Q curve ends" in text and SIGMA_C_CAVEAT in text
    assert "no cleavage" not in text and "cleavage is not predicted" not in text
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert "0 of 12 predicted" in drawn and "End of the transition" not in drawn
