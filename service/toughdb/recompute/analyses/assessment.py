"""A stored flaw case in its failure assessment diagram."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from toughdb.db.connection import Connection, records
from toughdb.db.models.flaws import ORIGINS, assessment_results
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.mechanics.flaws.assessment import assess_flaw
from toughdb.mechanics.flaws.case import checked_method, flaw_from, given_from
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.inputs import MaterialInputs, UnassessableError
from toughdb.mechanics.flaws.stored import StoredSteel
from toughdb.mechanics.warnings import WarningCode
from toughdb.recompute.analysis import Analysis, Rows, Target, row, value_columns
from toughdb.recompute.flaw_inputs import load_steel

_COLUMNS = [name for name in MEASUREMENTS["flaws"].values if name != "note"]
_CASES = f"SELECT id, {', '.join(_COLUMNS)} FROM lab.flaws WHERE id = ANY(%s)"


@dataclass(frozen=True)
class _Inputs:
    case: Mapping[str, Any]
    steel: StoredSteel | None


def _load(connection: Connection, targets: Sequence[Target]) -> list[_Inputs | None]:
    """None for a case that has been taken back."""
    cases = {case.pop("id"): case for case in records(connection, _CASES, [[t.subject_id for t in targets]])}
    steel_at = cache(partial(load_steel, connection))
    loaded: list[_Inputs | None] = []
    for target in targets:
        if (case := cases.get(target.subject_id)) is None:
            loaded.append(None)
            continue
        steel = steel_at(target.material_id, case["condition"], case["orientation"], case["temperature_c"])
        loaded.append(_Inputs(case, steel))
    return loaded


def result_of(case: Mapping[str, Any], steel: MaterialInputs) -> dict[str, Any]:
    """The columns of a result, from those of a case. Raises `FlawError` where there is none."""
    result = assess_flaw(flaw_from(case), steel, case["method"])
    found = {name: getattr(result, name, None) for name in value_columns(assessment_results)}
    for used in result.inputs:
        found[ORIGINS[used.name]] = used.origin
        if used.name in found:
            found[used.name] = used.value
    return found | _basis(case, steel)


def _basis(case: Mapping[str, Any], steel: MaterialInputs) -> dict[str, Any]:
    """The method, and the data that the case was led to."""
    stored, own = steel.stored, (steel.given.t0_c, steel.given.toughness_mpa_sqrt_m)
    t0 = stored.t0 if stored and own == (None, None) else None
    return {
        "method": checked_method(case["method"]),
        "condition": stored and stored.condition,
        "orientation": t0.orientation if t0 else case["orientation"],
        "data_set_id": t0 and t0.data_set_id,
    }


def _assess(case: Mapping[str, Any], stored: StoredSteel | None) -> dict[str, Any]:
    basis = {name: case[name] for name in ("condition", "orientation")}
    basis["method"] = checked_method(case["method"])
    if stored is None:
        reason = f"The material has no condition {case['condition']}. Correct the name, or load its data."
        return basis | {"reason": reason, "warnings": (WarningCode.FLAW_UNKNOWN_CONDITION,)}
    try:
        steel = MaterialInputs(given_from(case), stored)
        basis = _basis(case, steel)
        return result_of(case, steel)
    except FlawError as error:
        codes = (
            (error.code, *error.causes)
            if isinstance(error, UnassessableError)
            else (WarningCode.FLAW_OUT_OF_RANGE,)
        )
        return basis | {"reason": str(error), "warnings": codes}


def _compute(inputs: _Inputs | None) -> Rows:
    if inputs is None or inputs.case["withdrawn_reason"] is not None:
        return {}
    return {assessment_results: [row(assessment_results, **_assess(inputs.case, inputs.steel))]}


ANALYSIS = Analysis("assessment", 2, _load, _compute, batch_size=50)
