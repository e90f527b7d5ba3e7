"""Strengths, elongation and hardening laws from the record of a tensile test."""

from toughdb.mechanics.tensile.evaluate import evaluate_curve
from toughdb.mechanics.tensile.laws import (
    PROOF_STRAIN,
    etm_exponent,
    hollomon,
    ramberg_osgood,
    ramberg_osgood_stress,
    swift,
    true_strain,
    true_stress,
)
from toughdb.mechanics.tensile.result import DOUBTS, TensileResult

__all__ = [
    "DOUBTS",
    "PROOF_STRAIN",
    "TensileResult",
    "etm_exponent",
    "evaluate_curve",
    "hollomon",
    "ramberg_osgood",
    "ramberg_osgood_stress",
    "swift",
    "true_strain",
    "true_stress",
]
