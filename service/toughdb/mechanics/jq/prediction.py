"""Cleavage toughness at another temperature or specimen size, from one measured value."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from toughdb.mechanics.jq.constraint import QCurve
from toughdb.mechanics.jq.model import THESIS_MODEL, UM_PER_MM, JqModel
from toughdb.mechanics.warnings import WarningCode, ordered

TRANSITION_STEP_C = 5.0
TRANSITION_TOLERANCE_C = 0.05
# The relative step in J over which a curve is seen to rise or fall.
SLOPE_STEP = 1e-6


@dataclass(frozen=True, slots=True, kw_only=True)
class CrackedBody:
    """A specimen at one temperature, which enters only through σ0, `jq_stress_mpa`.

    `geometry`, such as `C(T)`, and `a_over_w` decide whether a Q curve covers it. The ligament b0 is in mm
    and σ0 in MPa. Raises ValueError unless both are positive and finite.
    """

    geometry: str
    a_over_w: float
    ligament_mm: float
    jq_stress_mpa: float

    def __post_init__(self) -> None:
        _require_positive(ligament_mm=self.ligament_mm, jq_stress_mpa=self.jq_stress_mpa)


@dataclass(frozen=True, slots=True)
class ReadingResult:
    """The distance in µm from the crack tip to the weakest link that theory gives, or None and the reason."""

    rwl_theory_um: float | None
    warnings: tuple[WarningCode, ...]


@dataclass(frozen=True, slots=True)
class Prediction:
    """A predicted Jc in kJ/m², or None and the reason in `warnings`.

    `rwl_um` is the distance to the weakest link in µm. `stress_field`, `q_curve` and `target_q_curve` name
    the field, the source's Q curve and the target's.
    """

    jc_kj_m2: float | None
    rwl_um: float | None
    stress_field: str
    q_curve: str
    target_q_curve: str
    warnings: tuple[WarningCode, ...]


@dataclass(frozen=True, slots=True)
class TransitionEnd:
    """The °C at which predictions stop, or None. The warnings say whether the field or the Q curve ran out."""

    temperature_c: float | None
    warnings: tuple[WarningCode, ...]


def weakest_link_distance(
    jc_kj_m2: float, sigma_c_mpa: float, body: CrackedBody, *, model: JqModel = THESIS_MODEL
) -> ReadingResult:
    """The distance in µm at which the opening stress was σc (MPa) when the body broke at Jc (kJ/m²).

        rwl = f(σc/σ0 − Q)·Jc/σ0

    Source: Miranda (1999), equations A.3 and A.4.

    >>> body = CrackedBody(geometry="C(T)", a_over_w=0.5, ligament_mm=10, jq_stress_mpa=500)
    >>> round(weakest_link_distance(50, 2000, body).rwl_theory_um)
    198
    """
    _require_positive(jc_kj_m2=jc_kj_m2, sigma_c_mpa=sigma_c_mpa)
    if not model.q_curve.covers(body.geometry, body.a_over_w):
        return ReadingResult(None, (WarningCode.JQ_NO_Q_CURVE,))
    state = (jc_kj_m2, sigma_c_mpa, body.jq_stress_mpa, body.ligament_mm)
    needed = float(model.needed_stress_ratio(*state))
    lowest, peak = model.stress_field.stress_ratio_range
    if math.isnan(needed):
        return ReadingResult(None, (WarningCode.JQ_BEYOND_Q_CURVE,))
    if needed > peak:
        return ReadingResult(None, (WarningCode.JQ_STRESS_NOT_REACHED,))
    warnings = (WarningCode.JQ_FIELD_EXTRAPOLATED,) if needed < lowest else ()
    return ReadingResult(float(model.rwl_mm(*state)) * UM_PER_MM, warnings)


def predict_jc(
    jc_kj_m2: float,
    sigma_c_mpa: float,
    source: CrackedBody,
    target: CrackedBody,
    *,
    one_pass: bool = False,
    model: JqModel = THESIS_MODEL,
    target_q_curve: QCurve | None = None,
) -> Prediction:
    """The Jc (kJ/m²) at which `target` breaks, given that `source` broke at `jc_kj_m2`, and σc (MPa).

        J2 = J1·(σ02/σ01)·f(x1)/f(x2),    x = σc/σ0 − Q

    Q2 is taken at J2, the smallest solution; with `one_pass`, at J1. `target_q_curve` serves a target
    that the model's curve does not cover. Raises ValueError unless Jc and σc are positive and finite.

    Source: Miranda (1999), §2.7 and equation A.6.

    >>> warm = CrackedBody(geometry="C(T)", a_over_w=0.635, ligament_mm=9.271, jq_stress_mpa=540)
    >>> cold = CrackedBody(geometry="C(T)", a_over_w=0.6325, ligament_mm=9.335, jq_stress_mpa=600)
    >>> round(predict_jc(113.25, 1850, warm, cold).jc_kj_m2, 1)
    63.5
    """
    target_model = replace(model, q_curve=target_q_curve or model.q_curve)
    link = weakest_link_distance(jc_kj_m2, sigma_c_mpa, source, model=model)
    predicted, warnings = None, link.warnings
    if not target_model.q_curve.covers(target.geometry, target.a_over_w):
        warnings += (WarningCode.JQ_NO_Q_CURVE,)
    elif link.rwl_theory_um is not None:
        if one_pass:
            predicted, more = _one_pass(jc_kj_m2, link.rwl_theory_um, sigma_c_mpa, target, target_model)
        else:
            predicted, more = _converged(link.rwl_theory_um, sigma_c_mpa, target, target_model)
        warnings += more
    names = (model.stress_field.name, model.q_curve.name, target_model.q_curve.name)
    return Prediction(predicted, link.rwl_theory_um, *names, ordered(warnings))


def end_of_transition(predict_at: Callable[[float], Prediction], from_c: float, to_c: float) -> TransitionEnd:
    """The first temperature from `from_c` up to `to_c` at which cleavage is no longer predicted.

    `predict_at` gives the prediction at a temperature in °C. The answer is None where cleavage is
    predicted throughout, or not even at `from_c`; the latter carries that prediction's warnings.

    Source: Miranda (1999), §2.7.

    >>> cold = CrackedBody(geometry="C(T)", a_over_w=0.5, ligament_mm=25.4, jq_stress_mpa=600)
    >>> at = lambda t: predict_jc(60, 1850, cold, replace(cold, jq_stress_mpa=500 - t))
    >>> end = end_of_transition(at, -100, 200)
    >>> at(end.temperature_c - 1).jc_kj_m2 > 60, at(end.temperature_c).jc_kj_m2
    (True, None)
    """
    if not -math.inf < from_c < to_c < math.inf:
        raise ValueError(f"The search must run from colder to warmer, not from {from_c} to {to_c} °C.")
    start = predict_at(from_c)
    if start.jc_kj_m2 is None:
        return TransitionEnd(None, start.warnings)
    cold = warm = float(from_c)
    while predict_at(warm).jc_kj_m2 is not None:
        if warm >= to_c:
            return TransitionEnd(None, start.warnings)
        cold, warm = warm, min(warm + TRANSITION_STEP_C, float(to_c))
    while warm - cold > TRANSITION_TOLERANCE_C:
        middle = (cold + warm) / 2
        cold, warm = (cold, middle) if predict_at(middle).jc_kj_m2 is None else (middle, warm)
    return TransitionEnd(warm, predict_at(warm).warnings)


_Answer = tuple[float | None, tuple[WarningCode, ...]]


def _one_pass(
    jc_kj_m2: float, rwl_um: float, sigma_c_mpa: float, body: CrackedBody, model: JqModel
) -> _Answer:
    # With Q held, the distance is proportional to J.
    trial = weakest_link_distance(jc_kj_m2, sigma_c_mpa, body, model=model)
    if trial.rwl_theory_um is None:
        return None, trial.warnings
    predicted = jc_kj_m2 * rwl_um / trial.rwl_theory_um
    if np.isnan(model.q(predicted, body.jq_stress_mpa, body.ligament_mm)):
        return predicted, (*trial.warnings, WarningCode.JQ_BEYOND_Q_CURVE)
    return predicted, trial.warnings


def _converged(rwl_um: float, sigma_c_mpa: float, body: CrackedBody, model: JqModel) -> _Answer:
    rwl_mm = rwl_um / UM_PER_MM
    state = (sigma_c_mpa, body.jq_stress_mpa, body.ligament_mm)
    predicted = float(model.jc_kj_m2(rwl_mm, *state))
    if not math.isnan(predicted):
        extrapolated = model.needed_stress_ratio(predicted, *state) < model.stress_field.stress_ratio_range[0]
        return predicted, (WarningCode.JQ_FIELD_EXTRAPOLATED,) if extrapolated else ()
    # A stressed zone that still grows where the Q curve ends, or is too large where it starts, means
    # that the curve is too short to tell. That is no evidence against cleavage.
    lowest, highest = model.q_curve.load_ratio_range
    loads = np.array([lowest * (1 + SLOPE_STEP), highest * (1 - 2 * SLOPE_STEP), highest * (1 - SLOPE_STEP)])
    first, near_last, last = model.rwl_mm(loads * body.ligament_mm * body.jq_stress_mpa, *state)
    if first > rwl_mm or last > near_last:
        return None, (WarningCode.JQ_BEYOND_Q_CURVE,)
    return None, (WarningCode.JQ_STRESS_NOT_REACHED,)


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise ValueError(f"{name} must be positive and finite, not {value}.")
