from tests.paths import A508, shared
from tests.samples import VALUES, toughness
from toughdb.recompute.analyses import ANALYSES, mixtures


def test_only_data_sets_of_twenty_are_fitted_and_last_of_all(db, sql, cli):
    db.ingest(toughness(values=[*VALUES, *VALUES, 90, 95, 99]))
    assert sql("TABLE reports.inhomogeneity") == []
    assert "need 20 tests" in cli("inhomogeneity", "M").err
    db.ingest(toughness(values=[101], first=30))
    assert sql("SELECT model FROM reports.inhomogeneity WHERE preferred") == [{"model": "homogeneous"}]
    cli("withdraw", "M", "S30", "--reason", "r")
    assert [row["warnings"] for row in sql("TABLE reports.inhomogeneity")] == [["mixture-too-few-tests"]] * 3
    assert ANALYSES[-1] is mixtures.ANALYSIS


def test_the_command_prints_and_plots(db, cli, tmp_path):
    db.ingest(A508)
    fits = cli("inhomogeneity", "A508-CAJM", "--format", "json", "--plot", tmp_path / "fits.svg").json()
    assert [(fit["model"], fit["n_used"]) for fit in fits] == [
        ("homogeneous", 63),
        ("normal", 63),
        ("two-population", 63),
    ]
    assert "5 % bound, normal" in (tmp_path / "fits.svg").read_text(encoding="utf-8")
    assert "−98.2" in cli("inhomogeneity", "A508-CAJM").out


def test_the_euro_steel_that_fails_the_screen_has_a_lower_bound(db, sql):
    db.ingest(shared("euro/toughness_2T.csv"))
    plain, *others = sql("SELECT * FROM reports.inhomogeneity ORDER BY model")
    assert not plain["preferred"]
    assert all(fit["kjc_5pct_mpa_sqrt_m"] < plain["kjc_5pct_mpa_sqrt_m"] for fit in others)
