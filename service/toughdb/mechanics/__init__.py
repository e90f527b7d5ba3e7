"""Fracture mechanics as pure functions: no database and no files.

The names here are the public interface. The modules behind them may change.
"""

from toughdb.mechanics.cleavage import Reading, cleavage_stress
from toughdb.mechanics.confidence import (
    least_tests,
    multi_temperature_confidence,
    single_temperature_confidence,
)
from toughdb.mechanics.e1921_97 import t0_by_temperature
from toughdb.mechanics.jq_constraint import TableQCurve
from toughdb.mechanics.jq_field import TableField
from toughdb.mechanics.jq_model import JqModel
from toughdb.mechanics.jq_prediction import CrackedBody, predict_jc
from toughdb.mechanics.master_curve import kjc_bound, kjc_median, size_adjusted
from toughdb.mechanics.mixtures import fit_mixtures
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.surveillance.charpy import CharpyTest, fit_charpy
from toughdb.mechanics.surveillance.trends import chemistry_factor_f, e900_shift, fluence_factor
from toughdb.mechanics.t0 import estimate_t0
from toughdb.mechanics.tensile import evaluate_curve
from toughdb.mechanics.warnings import WarningCode

__all__ = [
    "CharpyTest",
    "CrackedBody",
    "JqModel",
    "MaterialProperties",
    "PropertyPoint",
    "Reading",
    "TableField",
    "TableQCurve",
    "ToughnessTest",
    "WarningCode",
    "chemistry_factor_f",
    "cleavage_stress",
    "e900_shift",
    "estimate_t0",
    "evaluate_curve",
    "fit_charpy",
    "fit_mixtures",
    "fluence_factor",
    "kjc_bound",
    "kjc_median",
    "least_tests",
    "multi_temperature_confidence",
    "predict_jc",
    "single_temperature_confidence",
    "size_adjusted",
    "t0_by_temperature",
]
