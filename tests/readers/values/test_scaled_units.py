"""Units with a factor, in a header, a units row or an option."""

import pytest

from tests.readers.samples import notes, only_fault, values
from toughdb.readers.values.units import find_unit, is_unit

FLUENCES = [
    *("1e19 n/cm2", "×10¹⁹ n/cm²", "x 1E19 n/cm2", "n/cm2 x 1E19", "(n/cm2) (x 1E+19)", "E19 n/cm2"),
    *("n/cm2, 10^19", "n/cm2 /1e19", "/ 10^19 n/cm2", "n/cm² × 10⁻¹⁹", "10^23 n/m2", "[10^19] cm-2"),
]


@pytest.mark.parametrize(
    ("text", "ours", "factor"),
    [
        *((text, "mm/mm", 1e-5) for text in ("10^-3 %", "10⁻³ %", "1e-3 %", "0,001 %", "%/1000", "% x 10-3")),
        *((text, "mm/mm", 1e-3) for text in ("10^-3", "0.001", "/1000", "‰", "(×10⁻³)", "1/1000", "10^(-3)")),
        *((text, "mm/mm", 1e-6) for text in ("µε", "1E-6", "10^-6 in/in")),
        *((text, "mm", 0.0254) for text in ("0.001 in", "in x 10^-3", "in/1000", "1/1000 in")),
        *((text, "n/cm²", 1e19) for text in FLUENCES),
        ("1/100 mm", "mm", 0.01),
        ("N x 1000", "N", 1000),
        ("1,000 kN", "N", 1e6),
        ("‰", "%", 0.1),
    ],
)
def test_a_factor_scales_its_unit(text, ours, factor):
    assert find_unit(text, ours).factor == pytest.approx(factor, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        *[("mm × 10³", "mm"), ("N x 10^-3", "N"), ("x 1000", "mm/mm"), ("(300 J)", "J"), ("(10 mm)", "mm")],
        *[("(100 %)", "%"), ("0.1 °C", "°C"), ("0.2 %", "%")],
    ],
)
def test_a_number_that_may_be_no_factor_gives_no_unit(text, ours):
    assert find_unit(text, ours) is None


@pytest.mark.parametrize("text", ["0.001", "0.01 mm", "1e-3", "1e19", "10 mm"])
def test_a_value_is_not_taken_for_a_unit(text):
    assert not is_unit(text)


@pytest.mark.parametrize(
    ("heading", "units"),
    [
        *((f"Fluence ({unit})".replace(",", ""), {}) for unit in FLUENCES),
        ("Fluence\n;;×10¹⁹ n/cm²", {}),
        ("Fluence (x 1E19)", {}),
        ("Fluence", {"Fluence": "1e19"}),
        ("Fluence (n/m2)", {"Fluence (n/m2)": "10^23"}),
    ],
)
def test_a_scaled_fluence_is_read(heading, units):
    assert values(f"material;capsule;{heading}\nA;X;2.5\n", units=units)["fluence_n_cm2"] == [2.5e19]


def test_a_factor_alone_leaves_the_unit_to_be_inferred_or_asked():
    assert "read in 10^19 n/cm²" in notes("material;capsule;Fluence (×10¹⁹)\nA;X;2.5\n")
    assert only_fault("material;capsule;Fluence (×10^21)\nA;X;2.5\n").code == "unit"
