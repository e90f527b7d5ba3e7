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


def test_a_probability_is_a_fraction_and_so_is_a_percentile_below_one(cli, a508):
    asked = (*COMMAND, -100, "--format", "json")
    fractions = cli(*asked, "--probability", 0.05, "--probability", 0.5)
    mixed = cli(*asked, "--percentile", 0.05, "--percentile", 50)
    assert [row["probability"] for row in fractions.json()["percentiles"]] == [0.05, 0.5]
    assert (mixed.json(), fractions.err) == (fractions.json(), "")
    assert mixed.err.count("was taken as") == 1 and "0.05 was taken as 5 %" in mixed.err


def test_a_probability_is_never_read_as_per_cent(cli):
    assert "For 5 %, give 0.05." in cli(*COMMAND, -100, "--probability", 5).err
    assert cli(*COMMAND, -100, "--probability", 0.05, "--percentile", 5).code == 2
