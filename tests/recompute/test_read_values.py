"""What is read from bounds, loosely worded chemistry and vague headers reaches the results."""

from pytest import approx

from tests.paths import CASES

TABLES = CASES / "tables"


def test_chemistry_beside_shifts_gives_e900(cli, sql):
    cli("ingest", TABLES / "wt_percent_prefix.csv")
    rows = sql("SELECT e900_shift_c FROM reports.surveillance")
    assert len(rows) == 4
    assert all(row["e900_shift_c"] > 20 for row in rows)


def test_bounds_and_the_upper_shelf(cli, sql, tmp_path):
    unbroken = tmp_path / "unbroken.csv"
    unbroken.write_text(
        (TABLES / "shear_bounds.csv").read_text().rstrip() + "\nShearA,250,>300,100\nShearA,10,99,>50\n"
    )
    cli("ingest", unbroken)
    (row,) = sql("TABLE reports.charpy")
    assert (row["n_tested"], row["upper_shelf_from"]) == (11, "shear")
    assert row["upper_shelf_j"] == approx((144.9 + 149.3 + 3 * 150) / 5)


def test_a_given_material_leaves_the_alloys_apart(cli, sql):
    cli("ingest", TABLES / "set_material_overrides_alloy.csv", "--set", "material=X")
    t0 = {row["material"]: row["t0_c"] for row in sql("TABLE reports.t0")}
    assert t0["AlloyA"] == approx(-60.0, abs=0.05)
