from math import inf, nan

import numpy as np
import pytest

from toughdb.errors import ToughdbError
from toughdb.mechanics.jq.constraint import ThesisQCurve
from toughdb.mechanics.jq.field import ThesisField
from toughdb.operations.calculations.predict.prediction import PredictRequest, predict
from toughdb.readers.tables.small import TableFile

NUMBERS = (
    "to_temperature_c",
    "from_temperature_c",
    "thickness_mm",
    "to_thickness_mm",
    "to_width_mm",
    "to_a_over_w",
    "sigma_c_mpa",
)


@pytest.fixture
def predicted(a508, session):
    def run(**request):
        return predict(
            PredictRequest(**{"material": "A508-CAJM", "to_temperature_c": -100} | request),
            session.connection,
        )

    return run


def table(x, y):
    return TableFile("mine.csv", "\n".join(f"{a:.9f},{b:.9f}" for a, b in zip(x, y, strict=True)).encode())


def test_absurd_numbers_are_refused_with_a_remedy():
    for value in (nan, inf, -inf, 1e300, -1e300):
        for change in (*({name: value} for name in NUMBERS), {"percentiles": (value,)}):
            with pytest.raises(ToughdbError, match="Give a"):
                predict(PredictRequest(**{"material": "M", "to_temperature_c": 0} | change), None)


def test_the_defaults_are_the_nearest_other_group_and_the_stored_estimates(predicted, sql):
    result = predicted()
    (stored,) = sql("SELECT * FROM reports.cleavage_stress WHERE geometry = 'C(T)' AND method = 'extremum'")
    assert (result.source.geometry, result.forecast.from_c) == ("C(T)", -75)
    assert result.forecast.sigma_c_mpa == pytest.approx(stored["sigma_c_mpa"])
    assert len(result.forecast.values) == len(result.forecast.measured_kj_m2) == 12
    theory = sql("SELECT rwl_theory_um FROM reports.fractography WHERE geometry = 'C(T)'")
    assert sorted(d.rwl_theory_um for d in result.distances) == pytest.approx(
        sorted(r["rwl_theory_um"] for r in theory)
    )

    assert "its own target" in predicted(from_temperature_c=-100, percentiles=(50,)).remarks[-1]

    charpy = predicted(
        to_temperature_c=None, from_temperature_c=-75, to_geometry="pccv", percentiles=(2, 0.5)
    )
    assert (charpy.target.width_mm, len(charpy.forecast.measured_kj_m2)) == (10, 6)
    assert [(row.probability, row.extrapolated) for row in charpy.forecast.percentiles] == [
        (0.02, True),
        (0.5, False),
    ]


def test_what_the_model_does_not_cover_is_refused_by_name(predicted):
    for request, message in (
        ({"to_geometry": "M(T)"}, r"no Q curve for M\(T\)"),
        ({"to_a_over_w": 0.15}, r"no Q curve for C\(T\) with a/W = 0.15"),
        ({"from_temperature_c": 0}, "Choose among: C"),
        ({"to_temperature_c": None}, "no target"),
    ):
        with pytest.raises(ToughdbError, match=message):
            predicted(**request)


def test_tables_of_the_built_in_curves_give_the_same_answer_and_admit_a_panel(predicted):
    loads, stresses = np.geomspace(0.001, 0.1, 60), np.linspace(5.22, 2.8, 80)
    q_curve = table(loads, ThesisQCurve().q(loads))
    field = table(ThesisField().distance_ratio(stresses), stresses)
    result = predicted(to_temperature_c=-75, sigma_c_mpa=1850, stress_field=field, q_curve=q_curve)
    built_in = predicted(to_temperature_c=-75, sigma_c_mpa=1850).forecast.values
    assert [row.jc_kj_m2 for row in result.forecast.values] == pytest.approx(
        [row.jc_kj_m2 for row in built_in], rel=1e-3
    )
    assert [i.name for i in result.inputs if i.value == "mine.csv"] == [
        "stress_field",
        "q_curve",
        "to_q_curve",
    ]

    # One side of this panel has the ligament of the compact specimens.
    panel = predicted(
        from_temperature_c=-75, sigma_c_mpa=1850, q_curve=q_curve, to_geometry="MT", to_width_mm=4 * 9.335
    )
    (row,) = panel.forecast.percentiles
    assert (row.jc_kj_m2, row.master_curve_kj_m2) == (pytest.approx(63.5, abs=0.05), None)


def test_a_thin_set_needs_a_given_stress_and_gets_no_master_curve(db, session, write):
    header = "material,specimen,geometry,thickness_mm,width_mm,a_over_w,temperature_c,jc_kj_m2,yield_mpa"
    db.ingest(write(f"{header}\nM,1,C(T),25,50,0.5,-60,50,550\nM,2,C(T),25,50,0.5,-60,70,550"))
    request = {"material": "M", "to_temperature_c": -80}
    with pytest.raises(ToughdbError, match="no estimate of σc"):
        predict(PredictRequest(**request), session.connection)
    result = predict(PredictRequest(**request, sigma_c_mpa=1900), session.connection)
    (row,) = result.forecast.percentiles
    assert row.jc_kj_m2 < 60 and row.master_curve_kj_m2 is None
    assert "yield-extrapolated" in result.warnings
