import pytest

from toughdb.mechanics.flaws.inputs import Given, MaterialInputs
from toughdb.operations.calculations.assess import assess_now
from toughdb.operations.calculations.choices import geometry_spelt, unread_sizes
from toughdb.operations.etm import EtmRequest, etm
from toughdb.operations.plan import PlanRequest, plan
from toughdb.readers import KINDS

STEEL = Given(yield_mpa=500, modulus_gpa=200, etm_n=0.1, toughness_mpa_sqrt_m=90)
PART = {"thickness_mm": 25, "width_mm": 50, "crack_length_mm": 25, "force_n": 2e4}


@pytest.mark.parametrize("kind", ["toughness", "flaws"])
def test_every_spelling_of_a_table_is_known(kind):
    choices = KINDS[kind].columns["geometry"].choices
    assert {spelling: geometry_spelt(spelling) for spelling in choices} == choices


@pytest.mark.parametrize("spelling", ["SENB", "se(b)", "3PB", "Biegeprobe"])
def test_the_calculations_take_the_same_spellings(spelling):
    planned = plan(PlanRequest(t0_c=-60, geometry=spelling, yield_mpa=500, temperature_c=-60))
    assert (planned.size.geometry, planned.remarks) == ("SE(B)", ())
    assert etm(EtmRequest(geometry=spelling, given=STEEL, **PART)).title.startswith("SE(B)")
    case = PART | {"geometry": spelling, "method": None, "orientation": None}
    assert assess_now(case, MaterialInputs(STEEL))["geometry"] == "SE(B)"


@pytest.mark.parametrize("spelling", ["1/2T C(T)", "CT50", "mini CT"])
def test_a_size_in_the_name_is_not_dropped_in_silence(spelling):
    planned = plan(PlanRequest(t0_c=-60, geometry=spelling, temperature_c=-60))
    assert planned.size.geometry == "C(T)"
    assert "not the size" in planned.remarks[0]
    assert "not the size" in etm(EtmRequest(geometry=spelling, given=STEEL, **PART)).remarks[-1]


@pytest.mark.parametrize(("spelling", "warns"), [("CT50", True), ("c(t)", False)])
def test_assess_warns_of_a_size_in_the_name(cli, spelling, warns):
    steel = {"yield_mpa": 500, "uts_mpa": 650, "toughness_mpa_sqrt_m": 90}
    options = [f"--{name.replace('_', '-')}={value}" for name, value in (PART | steel).items()]
    assert (
        "not the size" in cli("assess", "--geometry", spelling, "--method", "r6-1", *options).err
    ) is warns


def test_a_geometry_that_only_flaws_have_is_not_taken_for_a_size():
    assert unread_sizes("surface-crack", None) == []
