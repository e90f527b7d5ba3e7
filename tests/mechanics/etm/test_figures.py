"""The constants of the ETM. `../figures.py` says where worked figures come from."""

import pytest

from tests.mechanics.figures import worked
from toughdb.mechanics.etm import formulas
from toughdb.mechanics.etm.model import DELTA5_LEAST_LOAD_RATIO, EtmMaterial, EtmModel
from toughdb.mechanics.etm.solutions import SpecimenSolution
from toughdb.mechanics.flaws.geometries import MiddleTension, SingleEdgeBend


@pytest.mark.parametrize(
    ("geometry", "load_ratio", "j_kj_m2", "delta5_mm"),
    [
        (MiddleTension, 0.7, 7.43287096, 0.016517491),
        (MiddleTension, 1.15, 65.0460878, 0.125692923),
        (SingleEdgeBend, 0.7, 17.5828097, 0.0390729105),
        (SingleEdgeBend, 1.15, 151.227149, 0.292226375),
    ],
)
def test_the_driving_force_and_its_inverse_in_tension_and_bending(geometry, load_ratio, j_kj_m2, delta5_mm):
    body = geometry(thickness_mm=20, width_mm=50, crack_length_mm=14)
    model = EtmModel(SpecimenSolution(body, 450), EtmMaterial(450, 205, 0.12))
    point = model.at_load_ratio(load_ratio)
    assert (point.j_kj_m2, point.delta5_mm) == worked((j_kj_m2, delta5_mm))
    assert model.critical_load_ratio("j_kj_m2", j_kj_m2) == worked(load_ratio)
    assert model.critical_load_ratio("delta5_mm", delta5_mm) == worked(load_ratio)


def test_collapse_and_the_load_at_a_strain():
    assert EtmMaterial(450, 205, 0.12, 620).collapse_load_ratio == worked(1.18888889)
    assert [formulas.load_ratio(ratio, 0.12) for ratio in (0.8, 1.5)] == worked([0.8, 1.04985894])


def test_delta5_is_poor_below_half_the_yield_load():
    """Schwalbe, Cornec and Heerens (1991)."""
    assert DELTA5_LEAST_LOAD_RATIO == 0.5


def test_the_papers_other_estimates():
    """Worked from Schwalbe, Cornec and Heerens (1991), equations 13 to 17."""
    assert [formulas.turner_j(10, ratio) for ratio in (1.199, 1.2, 3)] == [None, worked(25), worked(70)]
    assert formulas.epri_plastic_j(3, 14, 450, 205) == worked(41.4878049)
    assert formulas.epri_j(50, 40, 1.1, 0.12) == worked(107.362501)
    assert formulas.j_from_displacement(20, 0.003, 0.4, 55_000, 45_000) == worked(80)
