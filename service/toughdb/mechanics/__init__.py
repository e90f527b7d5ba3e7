"""Fracture mechanics as pure functions: no database and no files.

The names here are the public interface. The modules behind them may change.
"""

from toughdb.mechanics.etm.model import EtmMaterial, EtmModel
from toughdb.mechanics.etm.solutions import PointSolution, SpecimenSolution
from toughdb.mechanics.etm.tearing import PowerRCurve, TableRCurve, instability
from toughdb.mechanics.flaws.assessment import assess_flaw
from toughdb.mechanics.flaws.case import LoadedSpecimen, LoadedSurfaceCrack
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.geometries import CompactTension, MiddleTension, SingleEdgeBend, SurfaceCrack
from toughdb.mechanics.flaws.inputs import Given, MaterialInputs
from toughdb.mechanics.jq.cleavage.stress import Reading, cleavage_stress
from toughdb.mechanics.jq.constraint import TableQCurve
from toughdb.mechanics.jq.field import TableField
from toughdb.mechanics.jq.model import JqModel
from toughdb.mechanics.jq.prediction import CrackedBody, predict_jc
from toughdb.mechanics.jq.transfer import Transfer, forecast
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.surveillance.charpy import CharpyTest, fit_charpy
from toughdb.mechanics.surveillance.trends import chemistry_factor_f, e900_shift, fluence_factor
from toughdb.mechanics.tensile import evaluate_curve
from toughdb.mechanics.transition.confidence import (
    least_tests,
    multi_temperature_confidence,
    single_temperature_confidence,
)
from toughdb.mechanics.transition.e1921_97 import t0_by_temperature
from toughdb.mechanics.transition.master_curve import kjc_bound, kjc_median, size_adjusted
from toughdb.mechanics.transition.mixtures import fit_mixtures
from toughdb.mechanics.transition.planning import Campaign, EarlierTest, plan_tests, specimen_limit_1t
from toughdb.mechanics.transition.t0 import estimate_t0
from toughdb.mechanics.warnings import WarningCode

__all__ = [
    "Campaign",
    "CharpyTest",
    "CompactTension",
    "CrackedBody",
    "EarlierTest",
    "EtmMaterial",
    "EtmModel",
    "FlawError",
    "Given",
    "JqModel",
    "LoadedSpecimen",
    "LoadedSurfaceCrack",
    "MaterialInputs",
    "MaterialProperties",
    "MiddleTension",
    "PointSolution",
    "PowerRCurve",
    "PropertyPoint",
    "Reading",
    "SingleEdgeBend",
    "SpecimenSolution",
    "SurfaceCrack",
    "TableField",
    "TableQCurve",
    "TableRCurve",
    "ToughnessTest",
    "Transfer",
    "WarningCode",
    "assess_flaw",
    "chemistry_factor_f",
    "cleavage_stress",
    "e900_shift",
    "estimate_t0",
    "evaluate_curve",
    "fit_charpy",
    "fit_mixtures",
    "fluence_factor",
    "forecast",
    "instability",
    "kjc_bound",
    "kjc_median",
    "least_tests",
    "multi_temperature_confidence",
    "plan_tests",
    "predict_jc",
    "single_temperature_confidence",
    "size_adjusted",
    "specimen_limit_1t",
    "t0_by_temperature",
]
