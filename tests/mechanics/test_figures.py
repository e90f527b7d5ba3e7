"""The constants of the property shifts and of grouping. `figures.py` says where worked figures come from."""

import pytest

from tests.mechanics.builders import compact
from tests.mechanics.figures import worked
from toughdb.mechanics.groups import group_by_temperature
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint


@pytest.mark.parametrize(
    ("temperature_c", "expected"),
    [
        (288, (389.315433, 529.315433, 190.25)),
        (-100, (611.790088, 751.790088, 214.5)),
        (-250, (1013.83568, 1153.83568, 223.875)),
    ],
)
def test_properties_are_shifted_from_room_temperature_and_strengths_no_further_than_196_below(
    temperature_c, expected
):
    at = MaterialProperties([PropertyPoint(20, yield_mpa=480, uts_mpa=620, modulus_gpa=207)]).at(
        temperature_c
    )
    assert (at.yield_mpa, at.uts_mpa, at.modulus_gpa) == worked(expected)


def test_the_assumed_elastic_constants():
    at = MaterialProperties().at(-90)
    assert (at.modulus_gpa, at.poisson) == worked((209.625, 0.3))


@pytest.mark.parametrize(
    ("name", "within", "beyond"),
    [("thickness_mm", 26.67, 26.68), ("width_mm", 53.34, 53.35), ("temperature_c", -56, -55.99)],
)
def test_a_group_spans_5_per_cent_in_size_and_4_degrees(name, within, beyond):
    assert [len(group_by_temperature([compact(), compact(**{name: v})])) for v in (within, beyond)] == [1, 2]
