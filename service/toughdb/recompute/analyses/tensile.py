"""Strengths, modulus and hardening laws from a tensile curve."""

from collections.abc import Mapping, Sequence

from toughdb.db.connection import Connection
from toughdb.db.models.tensile import tensile_results
from toughdb.db.queries.curves import Curve, load_curve
from toughdb.mechanics.tensile import DOUBTS, TensileResult, evaluate_curve
from toughdb.mechanics.warnings import WarningCode, ordered
from toughdb.recompute.analysis import Analysis, Rows, Target, row
from toughdb.recompute.inputs import grouped

_PLACED = "SELECT id, temperature_c IS NOT NULL FROM lab.tensile_tests WHERE id = ANY(%s)"
_GIVEN_BY = {"yield_mpa": ("rp02_mpa", "rel_mpa"), "uts_mpa": ("rm_mpa",), "modulus_gpa": ("modulus_gpa",)}

Inputs = tuple[Curve | None, bool] | None
"""The curve, and whether the test has a temperature. None for a test that has been taken back."""


def _load(connection: Connection, targets: Sequence[Target]) -> list[Inputs]:
    placed = grouped(connection, _PLACED, (t.subject_id for t in targets))
    curves = (load_curve(connection, t.subject_id) for t in targets)
    return [
        (None if curve is None or curve.withdrawn_reason else curve, placed[t.subject_id][0][0])
        if placed[t.subject_id]
        else None
        for t, curve in zip(targets, curves, strict=True)
    ]


def _doubted(result: TensileResult, sound: Mapping[str, float | None]) -> tuple[str, ...]:
    """The properties whose value the curve gives under a doubt, or would give but for an implausible modulus."""
    implausible = WarningCode.TENSILE_MODULUS_IMPLAUSIBLE in result.warnings
    return tuple(
        name
        for name, values in _GIVEN_BY.items()
        if (implausible or any(getattr(result, v) for v in values)) and not any(sound.get(v) for v in values)
    )


def _compute(inputs: Inputs) -> Rows:
    if inputs is None:
        return {}
    curve, placed = inputs
    unplaced = () if placed else (WarningCode.TENSILE_NO_TEMPERATURE,)
    if curve is None:
        return {
            tensile_results: [row(tensile_results, warnings=(WarningCode.TENSILE_VALUES_ONLY, *unplaced))]
        }
    result = evaluate_curve(
        curve.stress_mpa(),
        curve.channels.get("strain"),
        displacement_mm=curve.channels.get("displacement_mm"),
        gauge_length_mm=curve.gauge_length_mm,
    )
    sound = {
        name: getattr(result, name) for name, doubts in DOUBTS.items() if doubts.isdisjoint(result.warnings)
    }
    stored = row(
        tensile_results,
        result,
        sound_yield_mpa=sound.get("rp02_mpa") or sound.get("rel_mpa"),
        sound_uts_mpa=sound.get("rm_mpa"),
        sound_modulus_gpa=sound.get("modulus_gpa"),
        doubted=_doubted(result, sound),
        warnings=ordered((*result.warnings, *unplaced)),
    )
    return {tensile_results: [stored]}


ANALYSIS = Analysis("tensile", 2, _load, _compute, batch_size=4)
