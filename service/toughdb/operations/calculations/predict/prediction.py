"""Predict Jc at another temperature or specimen size from a stored group of tests."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from toughdb.db.connection import Connection
from toughdb.errors import ToughdbError
from toughdb.mechanics.groups import mean
from toughdb.mechanics.jq.cleavage.inputs import SHIFTED_STRESS, CleavageInputs, Fracture, ligament_of
from toughdb.mechanics.jq.cleavage.stress import CleavageEstimate, cleavage_stress
from toughdb.mechanics.jq.constraint import DEEP_CRACK_A_OVER_W, QCurve, ThesisQCurve
from toughdb.mechanics.jq.field import ThesisField
from toughdb.mechanics.jq.model import JqModel
from toughdb.mechanics.jq.prediction import CrackedBody, weakest_link_distance
from toughdb.mechanics.jq.transfer import Distance, Forecast, Transfer, forecast
from toughdb.mechanics.warnings import WarningCode, ordered
from toughdb.operations.calculations.choices import (
    DEFAULT,
    GIVEN,
    SIZE_RANGE_MM,
    TEMPERATURE_RANGE_C,
    Size,
    UsedValue,
    check_range,
    choose_size,
    fraction_of,
    geometry_named,
    given_or,
    unread_sizes,
)
from toughdb.operations.calculations.predict.groups import (
    A_OVER_W_TOLERANCE,
    TestedGroup,
    choose_source,
    find_measured,
    groups_of,
)
from toughdb.operations.calculations.predict.remarks import end_sentence, remarks_on
from toughdb.operations.calculations.predict.tables import read_q_curve, read_stress_field
from toughdb.operations.calculations.stored_set import StoredSet, read_set
from toughdb.presentation.caveats import SIGMA_C_CAVEAT
from toughdb.presentation.rounding import rounded
from toughdb.readers.tables.small import TableFile

SIGMA_C_RANGE_MPA = (500.0, 6000.0)
A_OVER_W_RANGE = (0.02, 0.95)
PERCENTILE_RANGE = (0.001, 0.999)
MOST_PERCENTILES = 100
# A larger group is predicted by percentiles, which bounds the time taken.
MOST_VALUES = 500
LARGE_GROUP_PERCENTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True, kw_only=True)
class PredictRequest:
    """The stored tests to predict from, and the target: temperatures in °C, sizes in mm, σc in MPa.

    `geometry`, `thickness_mm` and `from_temperature_c` pick the source group; None takes the default.

    A percentile is a fraction, or from 1 up a percentage. With none, every value and the median are predicted.
    """

    material: str
    condition: str | None = None
    orientation: str | None = None
    to_temperature_c: float | None = None
    from_temperature_c: float | None = None
    geometry: str | None = None
    thickness_mm: float | None = None
    to_geometry: str | None = None
    to_thickness_mm: float | None = None
    to_width_mm: float | None = None
    to_a_over_w: float | None = None
    sigma_c_mpa: float | None = None
    percentiles: tuple[float, ...] = ()
    one_pass: bool = False
    stress_field: TableFile | None = None
    q_curve: TableFile | None = None

    @property
    def same_size(self) -> bool:
        """Whether the target keeps the source's geometry, size and crack depth."""
        return (self.to_geometry, self.to_thickness_mm, self.to_width_mm, self.to_a_over_w) == (None,) * 4


@dataclass(frozen=True)
class PredictResult:
    """A prediction, with Jc in kJ/m² in `forecast`, and the inputs that it rests on.

    `estimate` is the extremum σc of the source's size, whether or not the forecast took it.

    `distances` are that size's readings. Show `remarks`, `warnings` and `caveat` with the numbers.
    """

    title: str
    summary: str
    transition: str
    source: Size
    target: Size
    forecast: Forecast
    estimate: CleavageEstimate | None
    distances: tuple[Distance, ...]
    inputs: tuple[UsedValue, ...]
    remarks: tuple[str, ...]
    warnings: tuple[WarningCode, ...]
    caveat: str = SIGMA_C_CAVEAT


def predict(request: PredictRequest, connection: Connection | None) -> PredictResult:
    """Carry a stored group's Jc, in kJ/m², to another temperature or specimen size by the J–Q model.

    Each fracture gives a weakest-link distance rwl = f(σc/σ0 − Q)·J/σ0, with f the crack-tip field and
    stresses in MPa. The prediction is the least J that gives the same rwl in the target (Miranda's thesis,
    §2.7 and appendix A). The connection must not be inside a transaction. Nothing is stored.
    """
    probabilities = _checked(request)
    geometry, to_geometry = geometry_named(request.geometry), geometry_named(request.to_geometry)
    field = ThesisField() if request.stress_field is None else read_stress_field(request.stress_field)
    if connection is None:
        raise ToughdbError("A prediction starts from stored tests. Connect to a database.")
    stored = read_set(connection, request.material, request.condition, request.orientation)
    groups = groups_of(stored.tests)
    temperatures = request.from_temperature_c, request.to_temperature_c
    source = choose_source(groups, geometry, request.thickness_mm, *temperatures, same_size=request.same_size)
    to_c = source.temperature_c if request.to_temperature_c is None else float(request.to_temperature_c)
    target, target_inputs, measured = _target(request, to_geometry, groups, source, to_c)
    source_q, target_q = _q_curves(request.q_curve, source.size, target)
    model = JqModel(field, source_q)

    fitted_c = stored.results.t0["t0_c"] if stored.results else None
    usable = CleavageInputs(stored.tests, stored.properties, fitted_c, model)
    fractures, reasons = _fractures(stored, usable, source)
    if not fractures:
        why = stored.properties.why_missing("yield_mpa") if WarningCode.JQ_NO_STRESS in reasons else ()
        raise ToughdbError(
            f"The J–Q model can use none of {source}. {_sentences([*reasons, *why])}"
            " Choose another group, or load what is missing."
        )
    at_target = CleavageInputs(stored.tests, stored.properties, fitted_c, replace(model, q_curve=target_q))
    compared, uncompared = _fractures(stored, at_target, measured) if measured else ({}, [])
    estimate = _estimate(stored, source, model, fitted_c)
    sigma_c = _sigma_c(request, estimate, source)

    material = stored.properties_for_new_tests()
    at = material.at(to_c)
    if at.jq_stress_mpa is None:
        doubt = "".join(f" {code.sentence}" for code in material.why_missing("yield_mpa"))
        raise ToughdbError(
            f"No σ0 is known at {to_c:g} °C.{doubt} Load a yield strength or a J–Q stress near there."
        )
    t0_c, t0_source = _master_curve_t0(stored, target)
    transfer = Transfer(
        fractures=fractures,
        from_c=source.temperature_c,
        target=CrackedBody(
            geometry=target.geometry,
            a_over_w=target.a_over_w,
            ligament_mm=ligament_of(target.geometry, target.width_mm, target.a_over_w),
            jq_stress_mpa=at.jq_stress_mpa,
        ),
        target_thickness_mm=target.thickness_mm,
        to_c=to_c,
        sigma_c_mpa=sigma_c,
        material=material,
        measured_kj_m2=[fracture.jc_kj_m2 for fracture in compared.values()],
        t0_c=t0_c,
        one_pass=request.one_pass,
        model=model,
        target_q_curve=target_q,
    )
    each = not probabilities and len(fractures) <= MOST_VALUES
    found = forecast(transfer, probabilities or ((0.5,) if each else LARGE_GROUP_PERCENTILES), each=each)

    n_left_out = len(reasons) + (0 if measured == source else len(uncompared))
    remarks = [*stored.doubts(), *remarks_on(transfer, found, n_left_out, fitted_c)]
    remarks += unread_sizes(request.geometry, request.to_geometry)
    if not (each or probabilities):
        remarks.append(f"The source has more than {MOST_VALUES} results, so only percentiles are predicted.")
    resized = (target.thickness_mm, target.width_mm) != (source.size.thickness_mm, source.size.width_mm)
    if resized and not request.same_size:
        remarks.append(
            "In the J–Q model size acts only through the ligament. It lacks the Master Curve's fall in toughness"
            " with the length of the crack front, so it can be too hopeful for a thicker target."
        )
    if measured == source:
        remarks.append("The source is its own target, so agreement with the measured values proves nothing.")
    warnings = [*reasons, *at.jq_stress_warnings]
    warnings += (code for fracture in fractures.values() for code in fracture.warnings)
    warnings += (code for row in (*found.values, *found.percentiles) for code in row.warnings)
    warnings += estimate.warnings if estimate and request.sigma_c_mpa is None else ()
    warnings += at.modulus_warnings if t0_c is not None else ()
    return PredictResult(
        stored.title,
        f"From {source} to {target} at {rounded('temperature_c', to_c)} °C",
        end_sentence(found.end_of_transition),
        source.size,
        target,
        found,
        estimate,
        _distances(stored, usable, source, sigma_c),
        (
            *_inputs(request, transfer, source, target_inputs),
            UsedValue("t0_c", "T0 °C", "none" if t0_c is None else t0_c, t0_source),
        ),
        tuple(remarks),
        ordered(warnings),
    )


def _checked(request: PredictRequest) -> tuple[float, ...]:
    check_range("The target's temperature", request.to_temperature_c, TEMPERATURE_RANGE_C, "°C")
    check_range("The source's temperature", request.from_temperature_c, TEMPERATURE_RANGE_C, "°C")
    for size_mm in (request.thickness_mm, request.to_thickness_mm, request.to_width_mm):
        check_range("A thickness or a width", size_mm, SIZE_RANGE_MM, "mm")
    check_range("a/W", request.to_a_over_w, A_OVER_W_RANGE)
    check_range("σc", request.sigma_c_mpa, SIGMA_C_RANGE_MPA, "MPa")
    if request.to_temperature_c is None and request.same_size:
        raise ToughdbError(
            "There is no target. Give its temperature (--to-temperature-c), its size, or both."
        )
    if len(request.percentiles) > MOST_PERCENTILES:
        raise ToughdbError(f"There are too many percentiles. Give at most {MOST_PERCENTILES}.")
    return tuple(sorted({fraction_of("A percentile", p, PERCENTILE_RANGE) for p in request.percentiles}))


def _target(
    request: PredictRequest,
    geometry: str | None,
    groups: Sequence[TestedGroup],
    source: TestedGroup,
    to_c: float,
) -> tuple[Size, list[UsedValue], TestedGroup | None]:
    """What is not given comes from tests of the target itself, else from the most alike tests."""
    given = (geometry, request.to_thickness_mm, request.to_width_mm, request.to_a_over_w)
    like, origin = source, "as the source"
    if others := [group for group in groups if source.size.geometry != geometry == group.size.geometry]:
        like = min(others, key=lambda group: (-len(group.size_indices), abs(group.temperature_c - to_c)))
        origin = f"as most stored {geometry} tests"
    size, inputs = choose_size(*given, like.size, origin)
    if measured := find_measured(groups, size, to_c):
        size, inputs = choose_size(*given, measured.size, "as the tests at the target")
    return size, [replace(i, name=f"to_{i.name}", label=f"target {i.label}") for i in inputs], measured


def _q_curves(file: TableFile | None, source: Size, target: Size) -> tuple[QCurve, QCurve]:
    """A table describes the target, or the source if that has no curve; and the other, if it is alike."""
    curves: list[QCurve] = [ThesisQCurve()]
    if file is not None:
        owner = target if curves[0].covers(source.geometry, source.a_over_w) else source
        low, high = owner.a_over_w - A_OVER_W_TOLERANCE, owner.a_over_w + A_OVER_W_TOLERANCE
        depths = max(low, A_OVER_W_RANGE[0]), max(min(high, A_OVER_W_RANGE[1]), A_OVER_W_RANGE[0])
        curves.insert(0, read_q_curve(file, owner.geometry, depths))

    def covering(size: Size) -> QCurve:
        for curve in curves:
            if curve.covers(size.geometry, size.a_over_w):
                return curve
        low, high = DEEP_CRACK_A_OVER_W
        remedy = (
            "Give a table for it (--q-curve)." if file is None else "One table serves one kind of specimen."
        )
        raise ToughdbError(
            f"There is no Q curve for {size.geometry} with a/W = {size.a_over_w:.3g}. The built-in curve is for"
            f" compact and bend specimens with a/W from {low:g} to {high:g}. {remedy}"
        )

    return covering(source), covering(target)


def _fractures(
    stored: StoredSet, usable: CleavageInputs, group: TestedGroup
) -> tuple[dict[str, Fracture], list[WarningCode]]:
    """A group's usable results by specimen, and the reason for each test left out."""
    names = {
        row["specimen_id"]: row["specimen"] for row in (stored.results.specimens if stored.results else ())
    }
    found = {names[stored.specimen_ids[i]]: usable.fracture(i) for i in group.indices}
    return (
        {name: result for name, result in found.items() if isinstance(result, Fracture)},
        [result for result in found.values() if isinstance(result, WarningCode)],
    )


def _sentences(codes: Iterable[WarningCode]) -> str:
    return " ".join(code.sentence for code in ordered(codes))


def _estimate(
    stored: StoredSet, source: TestedGroup, model: JqModel, t0_c: float | None
) -> CleavageEstimate | None:
    """Computed anew, as the stored estimate holds only for the built-in field and Q curve."""
    members = [stored.tests[i] for i in source.size_indices]
    size = mean([t.thickness_mm or 0.0 for t in members]), mean([t.width_mm or 0.0 for t in members])
    for estimate in cleavage_stress(stored.tests, stored.properties, t0_c=t0_c, model=model).estimates:
        same = (estimate.geometry, estimate.thickness_mm, estimate.width_mm) == (source.size.geometry, *size)
        if same and estimate.method == "extremum":
            return estimate
    return None


def _sigma_c(request: PredictRequest, estimate: CleavageEstimate | None, source: TestedGroup) -> float:
    if request.sigma_c_mpa is not None:
        return float(request.sigma_c_mpa)
    if estimate is None or estimate.sigma_c_mpa is None:
        why = _sentences(estimate.warnings if estimate else ())
        raise ToughdbError(f"There is no estimate of σc for {source.size}. {why} Give σc (--sigma-c-mpa).")
    return estimate.sigma_c_mpa


def _master_curve_t0(stored: StoredSet, target: Size) -> tuple[float | None, str]:
    if not ThesisQCurve().covers(target.geometry, target.a_over_w):
        return None, "the Master Curve is for deep-cracked compact and bend specimens"
    if stored.results is None or not stored.results.t0["valid"]:
        return None, "the Master Curve needs a valid T0"
    if stored.results.t0["homogeneous"] is False:
        return stored.results.t0["t0_screened_c"], "stored; screened, as the set is not homogeneous"
    return stored.results.t0["t0_c"], "stored"


def _distances(
    stored: StoredSet, usable: CleavageInputs, source: TestedGroup, sigma_c_mpa: float
) -> tuple[Distance, ...]:
    index = {stored.specimen_ids[i]: i for i in source.size_indices}
    distances = []
    for row in stored.results.readings if stored.results else ():
        if row["specimen_id"] in index and row["withdrawn_reason"] is None:
            theory_um, fracture = None, usable.fracture(index[row["specimen_id"]])
            if isinstance(fracture, Fracture):
                with np.errstate(all="ignore"):
                    link = weakest_link_distance(
                        fracture.jc_kj_m2, sigma_c_mpa, fracture.body, model=usable.model
                    )
                theory_um = link.rwl_theory_um if np.isfinite(link.rwl_theory_um or 0.0) else None
            distances.append(
                Distance(
                    row["specimen"],
                    row["code"],
                    row["rwl_um"],
                    row["rwl_max_um"],
                    theory_um,
                    row["code_meaning"],
                )
            )
    return tuple(distances)


def _inputs(
    request: PredictRequest, transfer: Transfer, source: TestedGroup, target: list[UsedValue]
) -> list[UsedValue]:
    def curve(name: str, label: str, used: QCurve) -> UsedValue:
        return UsedValue(name, label, used.name, "built in" if isinstance(used, ThesisQCurve) else GIVEN)

    body, most, stress = transfer.source, "the most tested size", "stored J–Q stress, else yield strength"
    known = SHIFTED_STRESS.isdisjoint(transfer.material.at(transfer.to_c).jq_stress_warnings)
    to_stress = stress if known else "shifted from the nearest stored value"
    nearest = "the largest group" if request.to_temperature_c is None else "the nearest suitable group"
    estimated = "extremum estimate for the source's size"
    return [
        given_or(most, request, "geometry", "source geometry", body.geometry),
        given_or(most, request, "thickness_mm", "source B mm", source.size.thickness_mm),
        given_or(nearest, request, "from_temperature_c", "source T °C", transfer.from_c),
        UsedValue("ligament_mm", "source b0 mm", body.ligament_mm, "the group's median"),
        UsedValue("jq_stress_mpa", "source σ0 MPa", body.jq_stress_mpa, stress),
        *target,
        given_or("as the source", request, "to_temperature_c", "target T °C", transfer.to_c),
        UsedValue("to_jq_stress_mpa", "target σ0 MPa", transfer.target.jq_stress_mpa, to_stress),
        given_or(estimated, request, "sigma_c_mpa", "σc MPa", transfer.sigma_c_mpa),
        UsedValue("method", "method", *(("one pass", GIVEN) if request.one_pass else ("converged", DEFAULT))),
        given_or("built in", request, "stress_field", "stress field", transfer.model.stress_field.name),
        curve("q_curve", "source Q curve", transfer.model.q_curve),
        curve("to_q_curve", "target Q curve", transfer.target_q_curve or transfer.model.q_curve),
    ]
