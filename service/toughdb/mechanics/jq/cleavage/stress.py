"""The cleavage stress σc of a data set, by specimen size and by three methods.

Each value is an estimate from the J–Q model, not a measurement.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import isnan

import numpy as np

from toughdb.mechanics.groups import mean
from toughdb.mechanics.jq.cleavage.group_estimates import MethodOutcome, compare_groups, extremum_towards
from toughdb.mechanics.jq.cleavage.inputs import CleavageInputs
from toughdb.mechanics.jq.model import THESIS_MODEL, UM_PER_MM, JqModel
from toughdb.mechanics.jq.prediction import ReadingResult, weakest_link_distance
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.warnings import WarningCode, ordered

__all__ = ["METHODS", "CleavageEstimate", "CleavageResult", "Reading", "ReadingResult", "cleavage_stress"]

METHODS = ("extremum", "matching", "fractography")
TRUSTED_CODES = frozenset({"c", "p"})


@dataclass(frozen=True, slots=True)
class Reading:
    """A distance, or a range of them, from the crack tip to where cleavage began.

    `test` is an index into the tests. `code` is `c` certain, `p` probable or `i` uncertain.

    `rwl_um` is the distance in µm, or the near end of a range whose far end is `rwl_max_um`.
    """

    test: int
    rwl_um: float
    rwl_max_um: float | None
    code: str

    @property
    def midpoint_um(self) -> float:
        """The distance in µm, or the middle of its range."""
        return self.rwl_um if self.rwl_max_um is None else (self.rwl_um + self.rwl_max_um) / 2


@dataclass(frozen=True, slots=True)
class CleavageEstimate:
    """σc for one specimen size by one method, or nulls and a warning that says what is missing.

    `n` counts the cases (for fractography, the specimens) that gave a value and `n_skipped` those that
    did not. `low_mpa` and `high_mpa` are the extremes met, not confidence bounds.

    Stresses are in MPa, and the size, a mean, is in mm. `method` is one of `METHODS`. `stress_field` and
    `q_curve` name the parts of the model that was used.
    """

    geometry: str
    thickness_mm: float
    width_mm: float
    method: str
    sigma_c_mpa: float | None
    low_mpa: float | None
    high_mpa: float | None
    n: int
    n_skipped: int
    stress_field: str
    q_curve: str
    warnings: tuple[WarningCode, ...]


@dataclass(frozen=True, slots=True)
class CleavageResult:
    """Three estimates for each specimen size, and a theoretical distance for each reading, in order."""

    estimates: tuple[CleavageEstimate, ...]
    distances: tuple[ReadingResult, ...]


def cleavage_stress(
    tests: Sequence[ToughnessTest],
    material: MaterialProperties,
    readings: Sequence[Reading] = (),
    *,
    t0_c: float | None = None,
    model: JqModel = THESIS_MODEL,
) -> CleavageResult:
    """Estimate the cleavage stress σc in MPa for each specimen size, by three methods.

    `extremum` is the σc at which the Jc that `predict_jc` gives for another temperature has its first maximum
    or minimum. It follows the shape of the model's field more than the steel. `matching` is the middle of the
    range of σc that predicts another group's Jc within 20 %. Both search 2.2 to 4 σ0, and need groups of six
    cleavage results. `fractography` is the opening stress at the certain and probable `readings`:

        σc = σ0·(g(rwl·σ0/J) + Q)

    `material` gives σ0, and `model` gives g and Q. `t0_c`, in °C, serves only to warn of tests near the lower
    shelf. Thin or odd data gives estimates that explain themselves, never an exception.

    Source: Miranda (1999), chapter 4. Each value is a model's estimate, not a measurement.

    >>> from toughdb.mechanics.properties import PropertyPoint
    >>> steel = MaterialProperties([PropertyPoint(-100, yield_mpa=600), PropertyPoint(-75, yield_mpa=540)])
    >>> tests = [ToughnessTest(geometry="C(T)", thickness_mm=25, width_mm=50, a_over_w=0.5,
    ...                        temperature_c=-75, jc_kj_m2=jc) for jc in (44, 62, 96, 120, 131, 204)]
    >>> extremum, matching, _ = cleavage_stress(tests, steel).estimates
    >>> round(extremum.sigma_c_mpa, -2), matching.sigma_c_mpa, matching.warnings[0].value
    (2000.0, None, 'jq-needs-two-groups')
    """
    inputs = CleavageInputs(tests, material, t0_c, model)
    trusted_um: dict[int, list[float]] = {}
    for reading in readings:
        if reading.code in TRUSTED_CODES:
            trusted_um.setdefault(reading.test, []).append(reading.midpoint_um)

    estimates: list[CleavageEstimate] = []
    sigma_c_of_test: dict[int, float | None] = {}
    # Absurd values overflow to inf or NaN, which every step takes as "no answer".
    with np.errstate(all="ignore"):
        for size in inputs.sizes():
            extremum, matching = _from_groups(inputs, size.indices)
            outcomes = (extremum, matching, _from_readings(inputs, size.indices, trusted_um))
            sigma_c_of_test.update(dict.fromkeys(size.indices, extremum.sigma_c_mpa))
            estimates += (
                CleavageEstimate(
                    size.geometry,
                    size.thickness_mm,
                    size.width_mm,
                    method,
                    outcome.sigma_c_mpa,
                    outcome.low_mpa,
                    outcome.high_mpa,
                    outcome.n,
                    outcome.n_skipped,
                    model.stress_field.name,
                    model.q_curve.name,
                    ordered(outcome.warnings),
                )
                for method, outcome in zip(METHODS, outcomes, strict=True)
            )
        distances = tuple(_distance(inputs, r.test, sigma_c_of_test.get(r.test)) for r in readings)
    return CleavageResult(tuple(estimates), distances)


def _from_groups(inputs: CleavageInputs, indices: Sequence[int]) -> tuple[MethodOutcome, MethodOutcome]:
    """The extremum and matching estimates for one specimen size."""
    groups, warnings = inputs.groups(indices)
    if not groups:
        return MethodOutcome(warnings), MethodOutcome(warnings)
    if compared := compare_groups(groups, inputs.model):
        return _warned(compared[0], warnings), _warned(compared[1], warnings)

    missing = WarningCode.JQ_NEEDS_TWO_GROUPS if len(groups) == 1 else WarningCode.JQ_NO_SECOND_STRESS
    matching = MethodOutcome((*warnings, missing))
    seconds = [second for group in groups if (second := inputs.second_stress(group)) is not None]
    if len(seconds) < len(groups):
        return MethodOutcome((*warnings, WarningCode.JQ_NO_SECOND_STRESS)), matching
    extremum = extremum_towards(groups, [stress for stress, _ in seconds], inputs.model)
    return _warned(extremum, [*warnings, *(code for _, codes in seconds for code in codes)]), matching


def _from_readings(
    inputs: CleavageInputs, indices: Sequence[int], trusted_um: dict[int, list[float]]
) -> MethodOutcome:
    """The opening stress at the measured weakest link, averaged over the specimens of one size."""
    read = [i for i in indices if i in trusted_um]
    if not read:
        return MethodOutcome((WarningCode.JQ_NO_READINGS,))
    stresses: list[float] = []
    warnings: list[WarningCode] = []
    for i in read:
        fracture = inputs.fracture(i)
        if isinstance(fracture, WarningCode):
            warnings.append(fracture)
            continue
        state = (fracture.body.jq_stress_mpa, fracture.body.ligament_mm)
        rwl_mm = mean(trusted_um[i]) / UM_PER_MM if all(um > 0 for um in trusted_um[i]) else np.nan
        stress = float(inputs.model.opening_stress_mpa(fracture.jc_kj_m2, rwl_mm, *state))
        if np.isfinite(stress):
            stresses.append(stress)
            warnings += fracture.warnings
        elif isnan(inputs.model.q(fracture.jc_kj_m2, *state)):
            warnings.append(WarningCode.JQ_BEYOND_Q_CURVE)
        else:
            warnings.append(WarningCode.JQ_READINGS_OUTSIDE_FIELD)
    if not stresses:
        return MethodOutcome(tuple(warnings), n_skipped=len(read))
    skipped = len(read) - len(stresses)
    return MethodOutcome(
        tuple(warnings), mean(stresses), min(stresses), max(stresses), len(stresses), skipped
    )


def _distance(inputs: CleavageInputs, index: int, sigma_c_mpa: float | None) -> ReadingResult:
    fracture = inputs.fracture(index)
    if isinstance(fracture, WarningCode):
        return ReadingResult(None, (fracture,))
    if sigma_c_mpa is None:
        return ReadingResult(None, (WarningCode.JQ_NO_SIGMA_C,))
    link = weakest_link_distance(fracture.jc_kj_m2, sigma_c_mpa, fracture.body, model=inputs.model)
    return ReadingResult(link.rwl_theory_um, ordered(link.warnings + fracture.warnings))


def _warned(outcome: MethodOutcome, warnings: Iterable[WarningCode]) -> MethodOutcome:
    return replace(outcome, warnings=(*outcome.warnings, *warnings))
