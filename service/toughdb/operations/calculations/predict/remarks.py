"""What a prediction means, and what it does not, in sentences."""

from toughdb.formatting import counted
from toughdb.mechanics.jq.cleavage.inputs import LOWER_SHELF_BELOW_T0_C, MIN_GROUP_SIZE, SHIFTED_STRESS
from toughdb.mechanics.jq.transfer import End, Forecast, Outcome, Transfer
from toughdb.mechanics.transition.master_curve import WINDOW_C
from toughdb.presentation.rounding import rounded

_MEANINGS = {
    Outcome.NO_CLEAVAGE: (
        "That the model predicts no cleavage rests on σc and σ0, and ignores ductile tearing, which can bring"
        " cleavage back. It is no proof that a component cannot cleave."
    ),
    Outcome.Q_CURVE_ENDS: "Where the Q curve ends there is no answer. That is no evidence against cleavage.",
    Outcome.UNEXPLAINED: (
        "With this σc and stress field the model cannot explain a fracture that did happen, so it says nothing"
        " of the target. Check σc, and any table of your own."
    ),
}
# Ours. Two values of σ0 at one temperature may differ by this share without remark.
_STRESS_MISMATCH = 0.02


def end_sentence(end: End) -> str:
    return _end_sentence(end) + (
        "" if SHIFTED_STRESS.isdisjoint(end.warnings) else " σ0 is extrapolated there."
    )


def _end_sentence(end: End) -> str:
    if end.predicted_up_to_c is None:
        return "The end of the transition is unknown: the median has no prediction even at low temperature."
    temperature = f"{rounded('temperature_c', end.predicted_up_to_c)} °C"
    if end.outcome is Outcome.NO_CLEAVAGE:
        return f"The model's transition ends at {temperature}: above it, the median specimen does not cleave."
    if end.outcome is Outcome.CLEAVAGE:
        return f"The transition has no end up to {temperature}: the median specimen is predicted to cleave."
    cause = "the Q curve ends" if end.outcome is Outcome.Q_CURVE_ENDS else "the model has no answer"
    if end.no_cleavage_from_c is not None:
        return (
            f"The model's transition ends between {temperature}, where {cause}, and"
            f" {rounded('temperature_c', end.no_cleavage_from_c)} °C, above which the median specimen does not cleave."
        )
    return f"The end of the transition is unknown: {cause} at {temperature}, and cleavage may go on."


def remarks_on(transfer: Transfer, found: Forecast, n_left_out: int, t0_c: float | None) -> list[str]:
    outcomes = {row.outcome for row in (*found.values, *found.percentiles)}
    if found.end_of_transition.no_cleavage_from_c is not None:
        outcomes.add(Outcome.NO_CLEAVAGE)
    remarks = [
        meaning
        for outcome, meaning in _MEANINGS.items()
        if outcome in outcomes or outcome is found.end_of_transition.outcome
    ]
    n_source = len(found.source_kj_m2)
    if n_source < MIN_GROUP_SIZE:
        remarks.append(f"The source has only {counted(n_source, 'result')}, so its percentiles are rough.")
    if n_left_out:
        remarks.append(
            f"{counted(n_left_out, 'test')} of the source or target group could not be used. The percentiles are"
            " those of the rest, and err low if the tests left out tore or did not cleave."
        )
    if any(row.extrapolated for row in found.percentiles):
        remarks.append("A percentile beyond the source's ranks is extrapolated from its extreme value.")
    end_c = found.end_of_transition.no_cleavage_from_c
    if found.measured_kj_m2 and end_c is not None and end_c <= found.to_c:
        remarks.append(
            "The target's specimens did cleave, past the model's end of the transition: do not trust it."
        )
    resolved = transfer.material.at(found.from_c).jq_stress_mpa
    if resolved and abs(transfer.source.jq_stress_mpa / resolved - 1) > _STRESS_MISMATCH:
        remarks.append(
            f"The source's own rows give another σ0 than the material's {resolved:.0f} MPa at that temperature."
            " The target's σ0 is the material's, so part of the predicted change comes from that mismatch."
        )
    if t0_c is not None and found.to_c < t0_c - LOWER_SHELF_BELOW_T0_C:
        remarks.append(
            f"The target is more than {LOWER_SHELF_BELOW_T0_C:g} °C below T0, near the lower shelf, where the"
            " J–Q model does not hold."
        )
    if transfer.t0_c is not None and abs(found.to_c - transfer.t0_c) > WINDOW_C:
        remarks.append(f"The Master Curve is extrapolated: the target is more than {WINDOW_C:g} °C from T0.")
    return remarks
