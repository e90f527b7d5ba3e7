"""Strengths, modulus and hardening laws from a tensile curve."""

from collections.abc import Sequence

from toughdb.db.connection import Connection
from toughdb.db.models.tensile import tensile_results
from toughdb.db.queries.curves import Curve, load_curve
from toughdb.mechanics.tensile import DOUBTS, evaluate_curve
from toughdb.mechanics.warnings import WarningCode, ordered
from toughdb.recompute.analysis import Analysis, Rows, Target, row
from toughdb.recompute.inputs import grouped

_PLACED = "SELECT id, temperature_c IS NOT NULL FROM lab.tensile_tests WHERE id = ANY(%s)"

Inputs = tuple[Curve | None, bool]
"""The curve, and whether the test has a temperature."""


def _load(connection: Connection, targets: Sequence[Target]) -> list[Inputs]:
    placed = grouped(connection, _PLACED, (t.subject_id for t in targets))
    curves = (load_curve(connection, t.subject_id) for t in targets)
    return [
        (None if curve is None or curve.withdrawn_reason else curve, placed[t.subject_id][0][0])
        for t, curve in zip(targets, curves, strict=True)
    ]


def _compute(inputs: Inputs) -> Rows:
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
        sound_yield_mpa=sound.get("rp02_mpa") or result.rel_mpa,
        sound_modulus_gpa=sound.get("modulus_gpa"),
        warnings=ordered((*result.warnings, *unplaced)),
    )
    return {tensile_results: [stored]}


ANALYSIS = Analysis("tensile", 1, _load, _compute, batch_size=4)
