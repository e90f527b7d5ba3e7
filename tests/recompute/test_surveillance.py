import re

import pandas as pd
import pytest
from pytest import approx

import toughdb
from tests.paths import ROOT, shared
from tests.samples import toughness
from toughdb.demo import SYNTHETIC


@pytest.fixture
def program(db):
    db.ingest(SYNTHETIC)
    return db


def test_the_maine_yankee_curves(db, sql):
    with pytest.warns(UserWarning, match="expected.csv was skipped"):
        db.ingest(shared("charpy"))
    expected = pd.read_csv(shared("charpy/expected.csv")).set_index(["material", "condition"]).t41j_c
    assert {(r["material"], r["condition"]): r["t41j_c"] for r in sql("TABLE reports.charpy")} == approx(
        expected.to_dict(), abs=0.05
    )
    rows = {row["material"]: row for row in sql("TABLE reports.surveillance")}
    plate = rows["MY-plate"]
    assert (plate["plant"], plate["t0_shift_c"], plate["warnings"]) == ("Maine Yankee", None, [])
    assert (plate["t41j_shift_c"], plate["e900_shift_c"]) == approx((61.33, 53.2), abs=0.05)
    assert plate["upper_shelf_drop_j"] == approx(198.28 - 131.58, abs=0.05)
    assert rows["A302B-lab"]["warnings"] == ["no-baseline", "no-irradiation-record"]


def test_the_worked_case_in_the_docs(program, sql):
    text = (ROOT / "docs/methods/surveillance.md").read_text(encoding="utf-8")
    steps = {column: float(value) for column, value in re.findall(r"\| `(\w+)` \| ([\d.]+) \|", text)}
    (row,) = sql("SELECT * FROM reports.components WHERE component = 'girth weld' AND efpy = 54")
    assert len(steps) == 7
    assert {column: row[column] for column in steps} == approx(steps, abs=0.05)


def test_a_new_baseline_test_moves_every_capsules_shift(program, sql):
    query = (
        "SELECT t0_shift_c FROM reports.surveillance WHERE material = %s AND t0_shift_c > 0 ORDER BY capsule"
    )
    plate, weld = sql(query, "SYNTHETIC-plate"), sql(query, "SYNTHETIC-weld")
    program.ingest(toughness("SYNTHETIC-plate", values=[200], orientation="T-L"))
    moves = [
        new["t0_shift_c"] - old["t0_shift_c"]
        for old, new in zip(plate, sql(query, "SYNTHETIC-plate"), strict=True)
    ]
    assert moves == approx([moves[0]] * 3) and moves[0] > 1
    assert sql(query, "SYNTHETIC-weld") == weld


def test_chemistry_in_plain_sql_makes_the_whole_plant_stale(program, sql):
    before = sql("SELECT component FROM reports.components WHERE limiting AND end_of_life")
    sql(
        "SET LOCAL toughdb.reason = 'r'; UPDATE lab.materials SET rt_ndt_c = 90 WHERE name = 'SYNTHETIC-plate'"
    )
    assert {row["stale"] for row in sql("TABLE reports.components")} == {True}
    program.recompute()
    (row,) = sql("SELECT * FROM reports.components WHERE limiting AND end_of_life")
    assert (before, row["component"], row["stale"]) == (
        [{"component": "girth weld"}],
        "intermediate shell",
        False,
    )
    assert "screening-limit-exceeded" in row["warnings"]


def test_a_component_without_a_result_puts_the_limiting_one_in_doubt(program, sql):
    part = {
        "plant": "synthetic-1",
        "component": "nozzle",
        "material": "New",
        "efpy": 54,
        "fluence_n_cm2": 1e18,
    }
    program.ingest(pd.DataFrame([part]))
    rows = {row["component"]: row for row in sql("SELECT * FROM reports.components WHERE end_of_life")}
    assert (rows["nozzle"]["rt_pts_c"], rows["nozzle"]["limiting"]) == (None, None)
    assert {"no-chemistry", "no-rt-ndt"} <= set(rows["nozzle"]["warnings"])
    assert rows["girth weld"]["limiting"] and "plant-incomplete" in rows["girth weld"]["warnings"]


def test_reported_shifts_serve_and_capsule_names_may_repeat(db, sql, write):
    db.ingest(
        [
            write("material,product_form,cu_pct,ni_pct\nHSST,plate,0.14,0.68", "materials.csv"),
            write(
                """
                Material;Condition;Plant;Capsule;Fluence (n/m², E > 1 MeV);Irr. temp. (°F);ΔT30 (°F)
                HSST;Alpha W;Alpha;W;1,0 x 10^23;550;90
                HSST;Beta W;Beta;W;3E23;550;126
                """
            ),
        ]
    )
    rows = sql(
        "SELECT plant, fluence_n_cm2, t41j_shift_c, t41j_shift_from FROM reports.surveillance ORDER BY 1"
    )
    assert [tuple(row.values()) for row in rows] == [
        ("Alpha", 1e19, 50, "reported"),
        ("Beta", 3e19, 70, "reported"),
    ]
    assert sql("SELECT n_capsules, fitted_cf_f FROM reports.chemistry_factors") == [
        {"n_capsules": 2, "fitted_cf_f": approx(94.8, abs=0.05)}
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("fluence_n_cm2", "1.3E19"),
        ("Fluence [n/cm2]", "1.3 x 10^19"),
        ("Fluence (n/cm², E>1 MeV)", "1.3×10¹⁹"),
        ("fluence_n_m2", "1.3e23"),
        ("Fluence (10^19 n/cm2)", "1.3"),
        ("Fluence (x1E19 n/cm^2)", "1.3"),
        ("Fluence (E > 1.0 MeV) [1/m²]", "1.3e23"),
        ("Fluenz (cm-2)", "1.3e19"),
    ],
)
def test_fluence_as_it_is_written(db, sql, write, header, cell):
    db.ingest(write(f"material\tcondition\t{header}\nM\tW\t{cell}"))
    assert sql("SELECT fluence_n_cm2 FROM reports.surveillance") == [{"fluence_n_cm2": approx(1.3e19)}]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("fluence_n_cm2", "W,1.3"),
        ("fluence_n_cm2", "W,1.3e23"),
        ("Fluence", "W,1.3e21"),
        ("Fluence (n/cm2; E > 0.1 MeV)", "W,1.3e19"),
        ("Fluence E>0.5MeV (n/cm2)", "W,1.3e19"),
        ("fluence_n_cm2", "unirradiated,1.3e19"),
    ],
)
def test_a_doubtful_fluence_is_refused(db, write, header, row):
    with pytest.raises(toughdb.InputError):
        db.ingest(write(f'material,condition,"{header}"\nM,{row}'))


def test_charpy_tests_in_us_units_and_two_orientations(db, sql, write):
    path = write(
        """
        Material,Orientation,Specimen,Test temp (°F),Energy (ft-lb),Lateral expansion (mils),Shear (%)
        M,TL,1,32,30,35,50
        M,LT,1,32,60,50,70
        """
    )
    db.ingest(path)
    first = sql("SELECT temperature_c, energy_j, lateral_expansion_mm FROM reports.charpy_tests ORDER BY 2")[
        0
    ]
    assert tuple(first.values()) == approx((0, 40.67, 0.889), abs=0.005)
    assert [row["warnings"][0] for row in sql("TABLE reports.charpy")] == ["charpy-no-fit"] * 2
    assert sql("TABLE reports.t0") == sql("TABLE reports.surveillance") == []


def test_show_prints_and_plots_a_program(program, cli, tmp_path):
    outcome = cli("show", "SYNTHETIC-weld", "--surveillance", "--plot", tmp_path / "program.svg")
    assert "276.9" in outcome.out and "capsule Z" in outcome.out
    svg = (tmp_path / "program.svg").read_text(encoding="utf-8")
    assert all(
        words in svg for words in ("Charpy curves", "Master Curves", "E900-15 at 288", "fitted factor")
    )


@pytest.mark.parametrize("header", ["Fluence (n/cm2)", "Capsule"])
def test_irradiated_tests_are_not_pooled_with_the_baseline(db, write, header):
    path = write(f"material,specimen,temperature_c,energy_j,{header}\nM,1,0,50,0\nM,2,0,20,1e19")
    with pytest.raises(toughdb.InputError, match=r"row 3.*would count as unirradiated"):
        db.ingest(path)
    assert db.ingest(path, map={header: "extra"}).tables[0].added == 2


def test_a_capsule_that_the_fit_leaves_out_and_a_borrowed_fluence_are_marked(program, sql):
    brittle = {
        "specimen": list("abcde"),
        "temperature_c": [0, 60, 120, 180, 240],
        "energy_j": [4, 9, 25, 36, 38],
    }
    place = {"material": "SYNTHETIC-plate", "condition": "capsule Q"}
    capsule = pd.DataFrame([place | {"orientation": "L-T", "fluence_n_cm2": 6e19}])
    program.ingest([pd.DataFrame(place | brittle | {"orientation": "T-L"}), capsule])
    for view in ("chemistry_factors", "components"):
        marked = sql(
            f"SELECT DISTINCT material FROM reports.{view} WHERE 'capsule-not-in-fit' = ANY(warnings)"
        )
        assert marked == [{"material": "SYNTHETIC-plate"}]
    assert sql(
        "SELECT condition, orientation FROM reports.surveillance WHERE 'fluence-of-other-orientation' = ANY(warnings)"
    ) == [{"condition": "capsule Q", "orientation": "T-L"}]
