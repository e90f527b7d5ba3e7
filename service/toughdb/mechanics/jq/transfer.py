"""Carry a group of measured Jc values to another temperature or specimen, with the J–Q model."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf, isfinite
from statistics import median

import numpy as np

from toughdb.mechanics.groups import mean
from toughdb.mechanics.jq.cleavage.inputs import Fracture
from toughdb.mechanics.jq.cleavage.sweep import sweep
from toughdb.mechanics.jq.constraint import QCurve
from toughdb.mechanics.jq.model import THESIS_MODEL, JqModel
from toughdb.mechanics.jq.prediction import (
    TRANSITION_TOLERANCE_C,
    CrackedBody,
    Prediction,
    end_of_transition,
    predict_jc,
)
from toughdb.mechanics.properties import COLDEST_SHIFT_C, MaterialProperties
from toughdb.mechanics.transition.e1921_97 import weibull_ranks
from toughdb.mechanics.transition.jc_distribution import master_curve_jc, ranked_jc, tail_jc
from toughdb.mechanics.warnings import WarningCode, ordered

# Ours: no transition lasts beyond a reactor's working temperature.
WARMEST_END_C = 300.0
CURVE_MARGIN_C = 25.0
CURVE_POINTS = 31
MASTER_CURVE_PROBABILITIES = (0.05, 0.5, 0.95)
READING_CODES = {"c": "certain", "p": "probable", "i": "uncertain"}


class Outcome(StrEnum):
    """Only `NO_CLEAVAGE` speaks against cleavage. The two after it mean that the model cannot tell."""

    CLEAVAGE = "cleavage"
    NO_CLEAVAGE = "no-cleavage"
    Q_CURVE_ENDS = "q-curve-ends"
    UNEXPLAINED = "unexplained"


@dataclass(frozen=True, slots=True, kw_only=True)
class Transfer:
    """What is carried where. `target` is at `to_c`; `material` gives σ0 at other temperatures, and E.

    `fractures` are the source group's, by specimen. `measured_kj_m2` are results for the target itself.
    Without `t0_c` there is no Master Curve.

    `from_c`, the source's temperature, `to_c` and `t0_c` are in °C, and Jc is in kJ/m². `sigma_c_mpa` is the
    cleavage stress in MPa. `target_thickness_mm` serves the Master Curve's size effect. `one_pass`, `model`
    and `target_q_curve` are as for `predict_jc`.
    """

    fractures: Mapping[str, Fracture]
    from_c: float
    target: CrackedBody
    target_thickness_mm: float
    to_c: float
    sigma_c_mpa: float
    material: MaterialProperties
    measured_kj_m2: Sequence[float] = ()
    t0_c: float | None = None
    one_pass: bool = False
    model: JqModel = THESIS_MODEL
    target_q_curve: QCurve | None = None

    @property
    def values(self) -> list[float]:
        """The source group's Jc in kJ/m², rising."""
        return sorted(fracture.jc_kj_m2 for fracture in self.fractures.values())

    @property
    def source(self) -> CrackedBody:
        """The group as one specimen: its median b0 and mean σ0, as the estimates of σc take them."""
        bodies = [fracture.body for fracture in self.fractures.values()]
        return CrackedBody(
            geometry=bodies[0].geometry,
            a_over_w=median(body.a_over_w for body in bodies),
            ligament_mm=median(body.ligament_mm for body in bodies),
            jq_stress_mpa=mean([body.jq_stress_mpa for body in bodies]),
        )


@dataclass(frozen=True, slots=True)
class PredictedValue:
    """One specimen's value at its rank, or a percentile, which is `extrapolated` beyond the ranks.

    `measured_kj_m2` and `master_curve_kj_m2` are the target's at the same probability.
    """

    specimen: str | None
    probability: float
    source_jc_kj_m2: float
    extrapolated: bool
    rwl_um: float | None
    jc_kj_m2: float | None
    outcome: Outcome
    measured_kj_m2: float | None
    master_curve_kj_m2: float | None
    warnings: tuple[WarningCode, ...]


@dataclass(frozen=True, slots=True)
class End:
    """`temperature_c` is the end of the transition, known only with the outcome `NO_CLEAVAGE`.

    `predicted_up_to_c` is where the median's predictions stop, for whatever reason; None if they never start.
    Where the Q curve ends there, the end is only known to lie below `no_cleavage_from_c`, if that exists.
    """

    temperature_c: float | None
    predicted_up_to_c: float | None
    no_cleavage_from_c: float | None
    outcome: Outcome
    warnings: tuple[WarningCode, ...]


@dataclass(frozen=True, slots=True)
class TemperaturePoint:
    """The predicted median, and the Master Curve at `MASTER_CURVE_PROBABILITIES`."""

    temperature_c: float
    jc_kj_m2: float | None
    master_curve_kj_m2: tuple[float | None, ...]


@dataclass(frozen=True, slots=True)
class StressCurve:
    """Predicted Jc against assumed σc, for the source's `least`, `median` or `greatest` value."""

    name: str
    source_jc_kj_m2: float
    sigma_c_mpa: tuple[float, ...]
    jc_kj_m2: tuple[float | None, ...]


@dataclass(frozen=True, slots=True)
class Distance:
    """A fractography reading beside the distance that the model gives."""

    specimen: str
    code: str
    rwl_um: float
    rwl_max_um: float | None
    rwl_theory_um: float | None
    code_meaning: str | None = None


def code_meanings(distances: Sequence[Distance]) -> dict[str, str]:
    """The three standard codes, and then a laboratory's own among these readings."""
    own = {d.code: d.code_meaning or "unknown" for d in distances if d.code not in READING_CODES}
    return READING_CODES | dict(sorted(own.items()))


@dataclass(frozen=True, slots=True)
class Forecast:
    """All that follows from one `Transfer`. E and ν, at each end, turn Jc into KJc.

    Temperatures are in °C, σc in MPa, Jc in kJ/m² and E in GPa. `values` holds a prediction for each
    specimen, and `percentiles` one for each probability asked for.
    """

    from_c: float
    to_c: float
    sigma_c_mpa: float
    source_kj_m2: tuple[float, ...]
    measured_kj_m2: tuple[float, ...]
    source_elasticity: tuple[float, float]
    target_elasticity: tuple[float, float]
    values: tuple[PredictedValue, ...]
    percentiles: tuple[PredictedValue, ...]
    end_of_transition: End
    by_temperature: tuple[TemperaturePoint, ...]
    by_sigma_c: tuple[StressCurve, ...]


def forecast(transfer: Transfer, probabilities: Sequence[float] = (0.5,), *, each: bool = True) -> Forecast:
    """Predict Jc in kJ/m² at `probabilities`, which are fractions, and with `each` for every specimen too.

    A specimen is carried over with its own b0 and σ0. A probability is read between the source's ranks,
    (i − 0.3)/(N + 0.4), or on a Weibull line beyond them, and is carried over with the group's.

    Source: Miranda (1999), §2.7; the equation is that of `predict_jc`. The reading of a probability is ours.

    >>> from toughdb.mechanics.properties import PropertyPoint
    >>> steel = MaterialProperties([PropertyPoint(-100, yield_mpa=600), PropertyPoint(-75, yield_mpa=540)])
    >>> warm = CrackedBody(geometry="C(T)", a_over_w=0.635, ligament_mm=9.271, jq_stress_mpa=540)
    >>> cold = CrackedBody(geometry="C(T)", a_over_w=0.6325, ligament_mm=9.335, jq_stress_mpa=600)
    >>> transfer = Transfer(fractures={"A": Fracture(113.25, warm, ())}, from_c=-75, target=cold,
    ...                     target_thickness_mm=12.7, to_c=-100, sigma_c_mpa=1850, material=steel)
    >>> round(forecast(transfer).percentiles[0].jc_kj_m2, 1)
    63.5
    """
    ranked = sorted(transfer.fractures.items(), key=lambda item: (item[1].jc_kj_m2, item[0])) if each else []
    # A user's steep table can overflow, which every step takes as "no answer".
    with np.errstate(all="ignore"):
        end = _end(transfer)
        return Forecast(
            transfer.from_c,
            transfer.to_c,
            transfer.sigma_c_mpa,
            tuple(transfer.values),
            tuple(sorted(transfer.measured_kj_m2)),
            _elasticity(transfer, transfer.from_c),
            _elasticity(transfer, transfer.to_c),
            tuple(
                _value(transfer, name, rank, fracture.jc_kj_m2, fracture.body)
                for (name, fracture), rank in zip(ranked, weibull_ranks(len(ranked)), strict=True)
            ),
            tuple(_percentile(transfer, probability) for probability in probabilities),
            end,
            _by_temperature(transfer, end),
            _by_sigma_c(transfer),
        )


def _elasticity(transfer: Transfer, temperature_c: float) -> tuple[float, float]:
    at = transfer.material.at(temperature_c)
    return at.modulus_gpa, at.poisson


def _predict(transfer: Transfer, jc_kj_m2: float, source: CrackedBody, target: CrackedBody) -> Prediction:
    found = predict_jc(
        jc_kj_m2,
        transfer.sigma_c_mpa,
        source,
        target,
        one_pass=transfer.one_pass,
        model=transfer.model,
        target_q_curve=transfer.target_q_curve,
    )
    if any(value is not None and not 0 < value < inf for value in (found.jc_kj_m2, found.rwl_um)):
        return replace(found, jc_kj_m2=None, rwl_um=None)
    return found


def _judged(found: Prediction) -> tuple[Outcome, tuple[WarningCode, ...]]:
    if found.jc_kj_m2 is not None:
        return Outcome.CLEAVAGE, found.warnings
    if WarningCode.JQ_BEYOND_Q_CURVE in found.warnings:
        return Outcome.Q_CURVE_ENDS, found.warnings
    if found.rwl_um is not None and WarningCode.JQ_STRESS_NOT_REACHED in found.warnings:
        return Outcome.NO_CLEAVAGE, found.warnings
    # The source did cleave. A σc that it cannot reach refutes the model, and says nothing of the target.
    return Outcome.UNEXPLAINED, tuple(c for c in found.warnings if c is not WarningCode.JQ_STRESS_NOT_REACHED)


def _master_curve(transfer: Transfer, temperature_c: float, probability: float) -> float | None:
    if transfer.t0_c is None:
        return None
    elasticity = _elasticity(transfer, temperature_c)
    return master_curve_jc(
        temperature_c, transfer.t0_c, probability, transfer.target_thickness_mm, *elasticity
    )


def _value(
    transfer: Transfer, specimen: str | None, probability: float, jc_kj_m2: float, source: CrackedBody
) -> PredictedValue:
    found = _predict(transfer, jc_kj_m2, source, transfer.target)
    outcome, warnings = _judged(found)
    measured = ranked_jc(transfer.measured_kj_m2, probability)
    curve = _master_curve(transfer, transfer.to_c, probability)
    return PredictedValue(
        specimen,
        probability,
        jc_kj_m2,
        False,
        found.rwl_um,
        found.jc_kj_m2,
        outcome,
        measured,
        curve,
        warnings,
    )


def _percentile(transfer: Transfer, probability: float) -> PredictedValue:
    within = ranked_jc(transfer.values, probability)
    jc_kj_m2 = within or tail_jc(transfer.values, probability, *_elasticity(transfer, transfer.from_c))
    return replace(
        _value(transfer, None, probability, jc_kj_m2, transfer.source), extrapolated=within is None
    )


def _median_at(transfer: Transfer, temperature_c: float) -> Prediction:
    at = transfer.material.at(temperature_c)
    if at.jq_stress_mpa is None:
        return Prediction(None, None, "", "", "", at.jq_stress_warnings)
    target = replace(transfer.target, jq_stress_mpa=at.jq_stress_mpa)
    found = _predict(transfer, median(transfer.values), transfer.source, target)
    return replace(found, warnings=ordered(found.warnings + at.jq_stress_warnings))


def _end(transfer: Transfer) -> End:
    # A small target may be past its transition at both temperatures, so the second try starts colder.
    for start_c in (min(transfer.from_c, transfer.to_c, WARMEST_END_C - 1), COLDEST_SHIFT_C):
        if _median_at(transfer, start_c).jc_kj_m2 is not None:
            stop_c = end_of_transition(
                lambda t: _median_at(transfer, t), start_c, WARMEST_END_C
            ).temperature_c
            last_c = WARMEST_END_C if stop_c is None else stop_c
            outcome, warnings = _judged(_median_at(transfer, last_c))
            end_c = last_c if outcome is Outcome.NO_CLEAVAGE else None
            return End(end_c, last_c, _no_cleavage_from(transfer, last_c), outcome, warnings)
    return End(None, None, None, *_judged(_median_at(transfer, COLDEST_SHIFT_C)))


def _no_cleavage_from(transfer: Transfer, stop_c: float) -> float | None:
    def ruled_out(temperature_c: float) -> bool:
        return _judged(_median_at(transfer, temperature_c))[0] is Outcome.NO_CLEAVAGE

    temperatures: list[float] = np.arange(stop_c, WARMEST_END_C, TRANSITION_TOLERANCE_C).tolist()
    first = bisect_left(temperatures, True, key=ruled_out)
    return temperatures[first] if first < len(temperatures) else None


def _by_temperature(transfer: Transfer, end: End) -> tuple[TemperaturePoint, ...]:
    ends = [transfer.from_c, transfer.to_c]
    if end.predicted_up_to_c is not None and end.outcome is not Outcome.CLEAVAGE:
        ends.append(end.predicted_up_to_c)
    coldest_c = max(min(ends) - CURVE_MARGIN_C, min(*ends, COLDEST_SHIFT_C))
    return tuple(
        TemperaturePoint(
            t,
            _median_at(transfer, t).jc_kj_m2,
            tuple(_master_curve(transfer, t, probability) for probability in MASTER_CURVE_PROBABILITIES),
        )
        for t in sorted(
            {*np.linspace(coldest_c, max(ends) + CURVE_MARGIN_C, CURVE_POINTS).tolist(), *ends[:2]}
        )
    )


def _by_sigma_c(transfer: Transfer) -> tuple[StressCurve, ...]:
    values, source, target = transfer.values, transfer.source, transfer.target
    cases = {"least": values[0], "median": median(values), "greatest": values[-1]}
    curves = sweep(
        list(cases.values()),
        source.jq_stress_mpa,
        source.ligament_mm,
        target.jq_stress_mpa,
        target.ligament_mm,
        one_pass=transfer.one_pass,
        model=transfer.model,
        target_q_curve=transfer.target_q_curve,
    )
    rows = zip(cases.items(), curves.sigma_c_mpa.tolist(), curves.jc_kj_m2.tolist(), strict=True)
    return tuple(
        StressCurve(name, jc, tuple(stresses), tuple(j if isfinite(j) else None for j in predicted))
        for (name, jc), stresses, predicted in rows
    )
