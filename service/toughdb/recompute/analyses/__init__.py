"""The analyses. Each is a module here, with an `ANALYSIS`."""

from importlib import import_module
from typing import Any

from toughdb.recompute.analysis import Analysis

# Most urgent first. Each comes after those whose results it reads.
_ORDER = ("tensile", "t0", "charpy", "surveillance", "assessment", "cleavage_stress", "mixtures")

ANALYSES: list[Analysis[Any]] = [import_module(f"{__name__}.{name}").ANALYSIS for name in _ORDER]
