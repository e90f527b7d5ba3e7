"""Made-up tests for the T0 methods, and checks that hold for every result."""

import math
from dataclasses import fields, is_dataclass

from hypothesis import strategies as st

from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.warnings import WarningCode

STEEL = MaterialProperties([PropertyPoint(t, yield_mpa=500, modulus_gpa=200) for t in (-270, 400)])
# At 1T these put T0 close to the test temperature.
SIX = (72, 85, 96, 104, 117, 133)


def compact(kjc=100, temperature_c=-60, **changes):
    """A 1T compact specimen."""
    values = {"geometry": "C(T)", "thickness_mm": 25.4, "width_mm": 50.8, "a_over_w": 0.5}
    return ToughnessTest(**values | {"temperature_c": temperature_c, "kjc_mpa_sqrt_m": kjc} | changes)


def series(values=SIX, temperature_c=-60, **changes):
    return [compact(kjc, temperature_c, **changes) for kjc in values]


def assert_plain(value):
    """Only what a database or JSON can hold: no NumPy scalars, NaN or infinity."""
    if is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in fields(value))
    if type(value) is tuple:
        for item in value:
            assert_plain(item)
    elif type(value) is float:
        assert math.isfinite(value)
    else:
        assert value is None or type(value) in (int, bool, str, WarningCode)


plausible_tests = st.builds(
    compact,
    kjc=st.floats(15, 350),
    temperature_c=st.sampled_from([-150, -103, -100, -98.5, -96, -60, -20]),
    geometry=st.sampled_from(["C(T)", "SE(B)"]),
    thickness_mm=st.sampled_from([10, 12.5, 12.7, 13.2, 25.4]),
    width_mm=st.sampled_from([10, 25, 25.4]),
    crack_growth_mm=st.sampled_from([None, None, None, 2.0]),
    outcome=st.sampled_from(["cleavage"] * 5 + ["pop-in", "no-cleavage", "aborted"]),
)


def _usual_or_absurd(low, high):
    return st.floats(low, high) | st.floats(low, high) | st.floats(5e-324, allow_infinity=False)


absurd_tests = st.builds(
    compact,
    kjc=_usual_or_absurd(0, 400),
    jc_kj_m2=st.none() | _usual_or_absurd(0, 900),
    temperature_c=_usual_or_absurd(-273.15, 1500),
    thickness_mm=_usual_or_absurd(1, 200),
    width_mm=_usual_or_absurd(1, 400),
    a_over_w=st.floats(0.39, 0.71),
    yield_mpa=st.none() | _usual_or_absurd(1, 2000),
    modulus_gpa=st.none() | _usual_or_absurd(1, 300),
)
