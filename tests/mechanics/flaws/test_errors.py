import pytest

from toughdb.mechanics import FlawError
from toughdb.mechanics.flaws.case import flaw_from
from toughdb.mechanics.flaws.inputs import Given, MaterialInputs

PLATE = {"geometry": "surface-crack", "thickness_mm": 25, "width_mm": 500, "membrane_mpa": 100}


def test_a_bare_text_is_the_message():
    assert str(FlawError("Some text")) == "Some text"


@pytest.mark.parametrize(
    ("call", "code", "blames", "wants"),
    [
        (lambda: Given(yield_mpa=1), "invalid-value", ("yield_mpa",), ()),
        (lambda: MaterialInputs(Given()).t0_c(), "flaw-no-t0", (), ("toughness_mpa_sqrt_m", "t0_c")),
        (
            lambda: flaw_from(PLATE | {"crack_depth_mm": 24, "half_length_mm": 30}),
            "crack-out-of-range",
            ("crack_depth_mm",),
            (),
        ),
    ],
)
def test_a_refusal_carries_its_parts(call, code, blames, wants):
    with pytest.raises(FlawError) as refusal:
        call()
    error = refusal.value
    assert (error.code, error.blames, error.wants) == (code, blames, wants)
    assert str(error) == f"{error.problem}. {error.remedy}."
