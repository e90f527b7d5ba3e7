"""From the channels of a tensile test to its result."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from toughdb.mechanics.tensile.curve import PLAUSIBLE_STRENGTH_MPA, Curve, choose_curve
from toughdb.mechanics.tensile.fits import fit_hollomon, fit_ramberg_osgood, fit_swift, rms
from toughdb.mechanics.tensile.handover import find_handover
from toughdb.mechanics.tensile.laws import Array, etm_exponent, proof_point_strain, true_strain, true_stress
from toughdb.mechanics.tensile.maximum import Maximum, find_maximum, is_vague, strain_at_maximum
from toughdb.mechanics.tensile.record import clean_record
from toughdb.mechanics.tensile.result import TensileResult
from toughdb.mechanics.tensile.signals import evenly_binned, first
from toughdb.mechanics.tensile.trace import trace
from toughdb.mechanics.tensile.yielding import Proof, Yielding, find_proof, find_yielding
from toughdb.mechanics.warnings import WarningCode, ordered

_FIT_BINS = 200
_LEAST_FIT_POINTS = 6
_LEAST_FIT_STRAIN = 0.01


def evaluate_curve(
    stress_mpa: ArrayLike,
    strain: ArrayLike | None = None,
    *,
    displacement_mm: ArrayLike | None = None,
    gauge_length_mm: float | None = None,
) -> TensileResult:
    """Evaluate one test. What its curve cannot give is None, with a warning; odd data raise nothing.

    The arrays are in recording order and may hold NaN: engineering stress, an extensometer's engineering
    strain as a fraction, and crosshead travel. Only the travel is divided by `gauge_length_mm`.

    Stress is in MPa, and the travel and the gauge length in mm. Rp0.2 is where the curve meets the elastic
    line moved by 0.2 % strain, Rm is the stress at maximum force, and Ag is the strain there less Rm/E. The
    hardening laws are fitted by least squares to the true curve, past any yield plateau.

    Source: the quantities are those of ISO 6892-1, not checked against its text. How they are found in a
    record is ours.

    >>> strain = np.linspace(0, 0.2, 4001)
    >>> stress = np.minimum(200_000 * strain, 600 - 10_000 * (strain - 0.12) ** 2)
    >>> result = evaluate_curve(stress, strain)
    >>> round(result.modulus_gpa), round(result.rp02_mpa), round(result.rm_mpa), round(result.ag_pct, 1)
    (200, 466, 600, 11.7)
    """
    warnings: set[WarningCode] = set()
    record = clean_record(stress_mpa, strain, displacement_mm, warnings)
    if record is None:
        return TensileResult(warnings=(WarningCode.TENSILE_NO_CURVE,))
    if not PLAUSIBLE_STRENGTH_MPA[0] <= record.stress_mpa.max() <= PLAUSIBLE_STRENGTH_MPA[1]:
        warnings.add(WarningCode.TENSILE_STRESS_IMPLAUSIBLE)

    curve = choose_curve(record, gauge_length_mm, warnings)
    yielding = Yielding() if curve is None else find_yielding(curve, record.stress_noise_mpa)
    maximum = find_maximum(record, curve, yielding, warnings)
    if yielding.sparse:
        warnings.add(WarningCode.TENSILE_SPARSE_YIELD)

    result = TensileResult(
        reh_mpa=yielding.reh_mpa,
        rel_mpa=yielding.rel_mpa,
        rm_mpa=None if maximum is None else maximum.stress_mpa,
        plateau=yielding.plateau,
    )
    if curve is not None and curve.source is not None:
        result = _with_strain(result, curve, yielding, maximum, warnings)
    return replace(result, warnings=ordered(warnings))


def _with_strain(
    result: TensileResult,
    curve: Curve,
    yielding: Yielding,
    maximum: Maximum | None,
    warnings: set[WarningCode],
) -> TensileResult:
    proof = find_proof(curve)
    if proof is None:
        warnings.add(WarningCode.TENSILE_NO_PROOF_STRENGTH)
    elif not proof.certain:
        warnings.add(WarningCode.TENSILE_PROOF_UNCERTAIN)
    if proof is not None and curve.source == "extensometer":
        curve = _until_handover(curve, max(proof.at, yielding.hardens_at or 0))
    landmarks = [] if proof is None else [proof.at - 1, proof.at]
    if yielding.reh_mpa is not None:
        landmarks.append(first(curve.stress_mpa == yielding.reh_mpa) or 0)
    trace_strain, trace_stress = trace(curve, landmarks)
    result = replace(
        result,
        rp02_mpa=None if proof is None else proof.stress_mpa,
        elastic_from_mpa=curve.elastic.line.from_mpa,
        elastic_to_mpa=curve.elastic.line.to_mpa,
        strain_source=curve.source,
        trace_strain=trace_strain,
        trace_stress_mpa=trace_stress,
    )
    if curve.source == "crosshead":
        return result

    result = replace(result, modulus_gpa=curve.slope_gpa)
    uniform = None if maximum is None else strain_at_maximum(curve, maximum)
    if maximum is not None and uniform is None:
        warnings.add(WarningCode.TENSILE_STRAIN_ENDS_EARLY)
    if proof is None:
        return result
    end = len(curve.index) if maximum is None else int(np.searchsorted(curve.index, maximum.at, "right"))
    if maximum is not None and uniform is not None:
        plastic = uniform - maximum.stress_mpa * curve.elastic.line.compliance
        result = replace(result, ag_pct=100 * max(plastic, 0.0))
        if is_vague(curve, maximum, uniform):
            warnings.add(WarningCode.TENSILE_AG_UNCERTAIN)
        result = _with_etm(result, curve, proof, maximum, uniform, end, warnings)
    start = (
        end if yielding.plateau and yielding.hardens_at is None else max(proof.at, yielding.hardens_at or 0)
    )
    result = _with_laws(result, curve, proof, slice(start, end), warnings)
    if uniform is None and result.fit_to_strain is not None:
        warnings.add(WarningCode.TENSILE_FIT_PARTIAL)
    return result


def _until_handover(curve: Curve, hardens_at: int) -> Curve:
    """Without the strain that the machine took from its crosshead."""
    part = slice(hardens_at, hardens_at + int(curve.stress_mpa[hardens_at:].argmax()) + 1)
    last = find_handover(curve.total_strain[part], curve.stress_mpa[part])
    if last is None:
        return curve
    kept = slice(hardens_at + last + 1)
    return replace(
        curve, index=curve.index[kept], stress_mpa=curve.stress_mpa[kept], strain=curve.strain[kept]
    )


def _points(curve: Curve, part: slice) -> tuple[Array, Array] | None:
    """Engineering strain and stress at even steps, if there is enough of them to fit."""
    strain, stress = curve.total_strain[part], curve.stress_mpa[part]
    if len(strain) < _LEAST_FIT_POINTS or np.ptp(strain) < _LEAST_FIT_STRAIN:
        return None
    strain, stress = evenly_binned(strain, stress, _FIT_BINS)
    enough = len(strain) >= _LEAST_FIT_POINTS and strain.min() > 0 and stress.min() > 0
    return (strain, stress) if enough else None


def _with_etm(
    result: TensileResult,
    curve: Curve,
    proof: Proof,
    maximum: Maximum,
    uniform: float,
    end: int,
    warnings: set[WarningCode],
) -> TensileResult:
    n = etm_exponent(proof.stress_mpa, maximum.stress_mpa, uniform, curve.slope_gpa)
    points = _points(curve, slice(proof.at, end))
    if n is None or points is None:
        warnings.add(WarningCode.TENSILE_NO_FIT)
        return result
    strain, stress = points
    start = proof_point_strain(proof.stress_mpa, curve.slope_gpa)
    misfit = rms(proof.stress_mpa * (strain / start) ** n - stress)
    return replace(result, etm_n=n, etm_rms_mpa=misfit, etm_from_strain=start, etm_to_strain=uniform)


def _with_laws(
    result: TensileResult, curve: Curve, proof: Proof, part: slice, warnings: set[WarningCode]
) -> TensileResult:
    points = _points(curve, part)
    if points is None:
        warnings.add(WarningCode.TENSILE_NO_FIT)
        return result
    strain, stress = true_strain(points[0]), true_stress(points[1], points[0])
    if power := fit_hollomon(strain, stress):
        k, n = power.parameters
        result = replace(result, hollomon_k_mpa=k, hollomon_n=n, hollomon_rms_mpa=power.rms_mpa)
    if summed := fit_ramberg_osgood(strain, stress, proof.stress_mpa, curve.slope_gpa):
        alpha, n = summed.parameters
        result = replace(
            result, ramberg_osgood_alpha=alpha, ramberg_osgood_n=n, ramberg_osgood_rms_mpa=summed.rms_mpa
        )
    if shifted := fit_swift(strain, stress):
        a, epsilon0, n = shifted.parameters
        result = replace(
            result, swift_a_mpa=a, swift_epsilon0=epsilon0, swift_n=n, swift_rms_mpa=shifted.rms_mpa
        )
    if not (power and summed and shifted):
        warnings.add(WarningCode.TENSILE_NO_FIT)
    if power or summed or shifted:
        result = replace(result, fit_from_strain=float(strain.min()), fit_to_strain=float(strain.max()))
    return result
