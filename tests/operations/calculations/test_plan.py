from math import inf, nan

import pytest

from toughdb.errors import ToughdbError
from toughdb.operations.calculations.plan import PlanRequest, plan

NUMBERS = (
    "t0_c",
    "thickness_mm",
    "width_mm",
    "a_over_w",
    "yield_mpa",
    "band_c",
    "confidence",
    "temperature_c",
)
HEADER = "material,specimen,geometry,thickness_mm,width_mm,a_over_w,temperature_c,kjc_mpa_sqrt_m,yield_mpa"


@pytest.fixture
def planned(db, session, write):
    """Store 1T tests at −60 °C, and plan from them."""

    def run(values, strength=550, **request):
        rows = [f"M,{i},C(T),25.4,50.8,0.5,-60,{k},{strength}" for i, k in enumerate(values)]
        db.ingest(write("\n".join([HEADER, *rows])))
        return plan(PlanRequest(material="M", **request), session.connection)

    return run


@pytest.mark.parametrize("name", NUMBERS)
def test_absurd_numbers_are_refused_with_a_remedy(name):
    for value in (nan, inf, -inf, 1e300, -1e300, 10**400):
        with pytest.raises(ToughdbError, match="Give a"):
            plan(PlanRequest(**{"t0_c": -60, name: value}))


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (PlanRequest(), "nothing to plan from"),
        (PlanRequest(material="M"), "needs a database"),
        (PlanRequest(t0_c=0, geometry="M(T)"), r"M\(T\) specimens give no T0"),
        (PlanRequest(t0_c=0, geometry="disc"), "no geometry 'disc'"),
        (PlanRequest(t0_c=0, confidence=1), "confidence cannot be 1"),
    ],
)
def test_impossible_requests_are_refused(request_, message):
    with pytest.raises(ToughdbError, match=message):
        plan(request_)


def test_defaults_and_assumptions_are_stated():
    result = plan(PlanRequest(t0_c=-60, geometry="ct", thickness_mm=12.5, confidence=90))
    inputs = {given.name: (given.value, given.source) for given in result.inputs}
    assert inputs["width_mm"] == (25, "from W/B = 2, default")
    assert inputs["confidence"] == (0.9, "given")
    assert inputs["yield_mpa"] == (500, "assumed")
    assert any("500 MPa was assumed" in remark for remark in result.remarks)


def test_a_temperature_outside_the_window_cannot_reach_the_goal():
    result = plan(PlanRequest(t0_c=-60, temperature_c=0))
    assert result.plan.n_specimens is None
    assert "not inside the window" in result.verdict


def test_a_thin_set_needs_more_and_its_t0_is_called_a_guess(planned, sql):
    result = planned([80, 96, 110, 125], temperature_c=-60)
    assert result.verdict.startswith("Break 6 more specimens")
    assert "not valid" in result.remarks[0]
    assert result.plan.confidence_now == pytest.approx(
        sql("SELECT confidence FROM reports.t0")[0]["confidence"]
    )
    assert [(i.value, i.source) for i in result.inputs if i.name == "yield_mpa"] == [(550, "stored")]


def test_an_inhomogeneous_or_stale_set_says_so(planned, session, sql):
    assert "not homogeneous" in planned([50, 55, 60, 150, 160, 170]).remarks[0]
    sql(
        "INSERT INTO lab.properties (condition_id, temperature_c, yield_mpa) SELECT id, 20, 480 FROM lab.conditions"
    )
    assert "stale" in plan(PlanRequest(material="M"), session.connection).remarks[0]


def test_a_set_without_a_yield_strength_is_not_called_finished(planned):
    result = planned([72, 85, 96, 104, 117, 133] * 2, strength="")
    assert "given a yield strength" in result.verdict


def test_an_untested_condition_lends_its_properties(db, session, write):
    db.ingest(write("material,condition,temperature_c,yield_mpa\nM,X,-100,700\nM,X,100,700"))
    request = {"material": "M", "condition": "x"}
    with pytest.raises(ToughdbError, match="no T0 to plan from"):
        plan(PlanRequest(**request), session.connection)
    result = plan(PlanRequest(**request, t0_c=20), session.connection)
    assert [(i.value, i.source) for i in result.inputs if i.name == "yield_mpa"] == [(700, "stored")]
