"""Real records, cut, padded and resampled as other machines would have written them."""

import numpy as np
import pytest
from pytest import approx

from tests.mechanics.tensile_curves import recorded, steel
from toughdb.mechanics.tensile import evaluate_curve
from toughdb.mechanics.warnings import WarningCode as W


def changed(name, change):
    return {k: change(v) if isinstance(v, np.ndarray) else v for k, v in recorded(name).items()}


@pytest.mark.parametrize("end", [520, 560, 618, 700])
@pytest.mark.parametrize("without", [(), ("strain",), ("displacement_mm",)])
def test_a_record_that_ends_on_a_sinking_plateau_has_no_tensile_strength(end, without):
    result = evaluate_curve(**changed("Zx1.csv", lambda v: v[:end]) | dict.fromkeys(without))
    assert (result.rm_mpa, result.ag_pct) == (None, None)


@pytest.mark.parametrize("name", ["Allong 1.TRA", "mDB1pct.TRA"])
def test_rows_of_zeros_after_an_unloading_are_no_fracture(name):
    assert evaluate_curve(**changed(name, lambda v: np.pad(v, (0, 100)))).rm_mpa is None


@pytest.mark.parametrize(("end", "reached"), [(2000, False), (4000, True)])
def test_rows_of_zeros_neither_give_nor_take_a_tensile_strength(end, reached):
    stress, strain = steel()
    result = evaluate_curve(np.pad(stress[:end], (0, 50)), np.pad(strain[:end], (0, 50)))
    assert result.rm_mpa == (approx(stress.max(), abs=1) if reached else None)


def test_force_steps_that_the_tearing_outruns_still_show_a_neck():
    stress, kept = recorded("Zx1.csv")["stress_mpa"], [0]
    for i, value in enumerate(stress):
        if abs(value - stress[kept[-1]]) >= 0.005 * stress.max():
            kept.append(i)
    result = evaluate_curve(**changed("Zx1.csv", lambda v: v[kept]) | {"displacement_mm": None})
    assert result.rm_mpa == approx(514, abs=2)


def test_a_soft_slope_is_not_blamed_on_an_area_that_would_make_the_steel_too_strong():
    assert W.TENSILE_AREA_DOUBTED not in evaluate_curve(**recorded("astm1055.tsv")).warnings
    twice_the_area = recorded("46NT71.csv") | {"stress_mpa": recorded("46NT71.csv")["stress_mpa"] / 2}
    assert W.TENSILE_AREA_DOUBTED in evaluate_curve(**twice_the_area).warnings


@pytest.mark.parametrize(("name", "rel_mpa"), [("Zx1.csv", 373.1), ("mDB1pct.TRA", 531.2)])
def test_fifty_points_keep_the_lower_yield_strength(name, rel_mpa):
    thinned = changed(name, lambda v: v[np.linspace(0, len(v) - 1, 50).astype(int)])
    assert evaluate_curve(**thinned).rel_mpa == approx(rel_mpa, rel=0.005)
