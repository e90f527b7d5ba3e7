"""The analyses, most urgent first. Each comes after those whose results it reads."""

from typing import Any

from toughdb.recompute.analyses import cleavage_stress, t0, tensile
from toughdb.recompute.analysis import Analysis

ANALYSES: list[Analysis[Any]] = [
    tensile.ANALYSIS,
    t0.ANALYSIS,
    cleavage_stress.ANALYSIS,
]
