"""The analyses, most urgent first. Each comes after those whose results it reads."""

from typing import Any

from toughdb.recompute.analyses import (
    assessment,
    charpy,
    cleavage_stress,
    mixtures,
    surveillance,
    t0,
    tensile,
)
from toughdb.recompute.analysis import Analysis

ANALYSES: list[Analysis[Any]] = [
    tensile.ANALYSIS,
    t0.ANALYSIS,
    charpy.ANALYSIS,
    surveillance.ANALYSIS,
    assessment.ANALYSIS,
    cleavage_stress.ANALYSIS,
    mixtures.ANALYSIS,
]
