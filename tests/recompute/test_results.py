"""The published values, through ingest and out of the views."""

import pandas as pd
import pytest
from pytest import approx

from tests.paths import A508, DATA, shared
from tests.samples import toughness


def test_a508_t0(a508, sql):
    (row,) = sql("TABLE reports.t0")
    assert (row["material"], row["condition"], row["orientation"]) == ("A508-CAJM", "unirradiated", None)
    assert (row["valid"], row["n_tested"], row["n_used"], row["n_uncensored"]) == (True, 63, 63, 48)
    assert (row["t0_c"], row["t0_screened_c"]) == approx((-98.2, -98.1), abs=0.05)
    assert (row["weight_sum"], row["t0_sd_c"]) == approx((8.0, 4.77), abs=0.005)
    assert (row["homogeneous"], row["stale"]) == (True, False)
    assert sql("SELECT reason, count(*) FROM reports.specimens WHERE NOT used GROUP BY 1") == [
        {"reason": "aborted", "count": 1}
    ]


def test_a508_groups(a508):
    expected = pd.read_csv(DATA / "a508_t0_by_temperature.csv").sort_values(["geometry", "temperature_c"])
    found = a508.query("TABLE reports.t0_by_temperature").sort_values(["geometry", "temperature_c"])
    assert list(found.n_uncensored) == list(expected.n_uncensored)
    assert list(found.t0_c) == approx(list(expected.t0_c), abs=0.05)


def test_a508_cleavage_stress(a508, sql):
    rows = {r["method"]: r for r in sql("SELECT * FROM reports.cleavage_stress WHERE geometry = 'C(T)'")}
    assert [rows["extremum"][key] for key in ("sigma_c_mpa", "low_mpa", "high_mpa")] == approx(
        [1920, 1754, 2020], 0.01
    )
    assert (rows["fractography"]["sigma_c_mpa"], rows["fractography"]["n"]) == (approx(2140, 0.01), 14)
    readings = sql("TABLE reports.fractography")
    assert len(readings) == 72
    assert all(row["rwl_theory_um"] or row["warnings"] for row in readings)
    assert sum(row["rwl_theory_um"] is not None for row in readings) > 50


@pytest.mark.parametrize(
    ("which", "t0_c", "valid", "confidence"),
    [
        ("geometry == 'PCCv'", -99.6, True, 0.983),
        ("geometry == 'SE(B)' and temperature_c == -75", -111.0, False, 0.79),
    ],
)
def test_parts_of_the_a508(db, sql, which, t0_c, valid, confidence):
    db.ingest([pd.read_csv(A508 / "toughness.csv").query(which), A508 / "properties.csv"])
    (row,) = sql("TABLE reports.t0")
    assert (row["t0_c"], row["valid"]) == (approx(t0_c, abs=0.05), valid)
    assert row["confidence"] == approx(confidence, abs=0.01)


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        (["0.5T"], (-89.4, 123, 92, -87.9, True)),
        (["2T"], (-101.2, 90, 90, -93.1, False)),
        (["0.5T", "2T"], (-98.0, 153, 144, -91.8, False)),
    ],
)
def test_euro(db, sql, sizes, expected):
    db.ingest([shared(f"euro/toughness_{size}.csv") for size in sizes])
    (row,) = sql("SELECT t0_c, n_used, n_uncensored, t0_screened_c, homogeneous FROM reports.t0")
    assert tuple(row.values()) == approx(expected, abs=0.05)


def test_thin_and_odd_data_sets_explain_themselves_and_stop_no_other(db, sql):
    odd = {
        "too-few-uncensored": {"values": [100]},
        "all-censored": {"values": [900, 950]},
        "no-yield": {"yield_mpa": None},
        "lower-shelf": {"values": [22, 24, 19, 25]},
        "window-empty": {"values": [33, 34, 35, 36, 37, 38]},
        "no-usable-tests": {"values": [None], "outcome": "aborted"},
    }
    db.ingest(
        [toughness(code, first=100 * i, **given) for i, (code, given) in enumerate(odd.items(), 1)]
        + [toughness()]
    )
    rows = {row["material"]: row for row in sql("TABLE reports.t0")}
    assert rows.pop("M")["valid"]
    assert {
        name: (name in row["warnings"], row["valid"], row["stale"]) for name, row in rows.items()
    } == dict.fromkeys(odd, (True, False, False))
    for view, value in (("t0_by_temperature", "t0_c"), ("cleavage_stress", "sigma_c_mpa")):
        found = sql(f"TABLE reports.{view}")
        assert {row["material"] for row in found} == {"M", *odd}
        assert all(row[value] is not None or row["warnings"] for row in found)
