"""Choose the tests that the J–Q model can use, and put them in its terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite
from statistics import median

from toughdb.mechanics.groups import (
    TEMPERATURE_TOLERANCE_C,
    SizeGroup,
    group_by_size,
    group_by_temperature,
    mean,
)
from toughdb.mechanics.jq.cleavage.group_estimates import GroupSummary, stresses_differ
from toughdb.mechanics.jq.model import JqModel
from toughdb.mechanics.jq.prediction import CrackedBody
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.mechanics.transition.censoring import (
    MAX_LOADING_RATE_MPA_SQRT_M_S,
    Assessment,
    assess,
    kjc_from_jc,
)
from toughdb.mechanics.warnings import WarningCode

# Miranda (1999), §4.2.
MIN_GROUP_SIZE = 6
# Ours: the thesis rules out the lower transition (§2.7.1) without saying where it starts.
LOWER_SHELF_BELOW_T0_C = 50.0
CLEAVAGE_OUTCOMES = frozenset({"cleavage", "pop-in"})
# The warnings of a σ0 that no stored values bracket.
SHIFTED_STRESS = frozenset({WarningCode.YIELD_EXTRAPOLATED, WarningCode.JQ_STRESS_EXTRAPOLATED})

Warnings = tuple[WarningCode, ...]


@dataclass(frozen=True, slots=True)
class Fracture:
    """A cleavage result as measured, with the warnings that come with relying on it."""

    jc_kj_m2: float
    body: CrackedBody
    warnings: Warnings


class CleavageInputs:
    """One data set. Properties are resolved only on demand, as most sets are too thin to need them."""

    def __init__(
        self, tests: Sequence[ToughnessTest], material: MaterialProperties, t0_c: float | None, model: JqModel
    ) -> None:
        self.tests = tests
        self.material = material
        self.model = model
        self._coldest_c = -inf if t0_c is None else t0_c - LOWER_SHELF_BELOW_T0_C

    def sizes(self) -> Sequence[SizeGroup]:
        """Every specimen size present. A void test moves no size's mean, but may have a size to itself."""
        live = {i for i, test in enumerate(self.tests) if not _is_void(test)}
        sizes = group_by_size(self.tests, live)
        if len(live) == len(self.tests):
            return sizes
        void = [size for size in group_by_size(self.tests) if live.isdisjoint(size.indices)]
        return sorted([*sizes, *void], key=lambda size: (size.geometry, size.thickness_mm, size.width_mm))

    def fracture(self, index: int) -> Fracture | WarningCode:
        """A test in the model's terms, or the reason that the model cannot use it."""
        if not 0 <= index < len(self.tests):
            return WarningCode.JQ_TEST_LEFT_OUT
        test = self.tests[index]
        return self._objection(test) or self._assessed(test, assess([test], self.material)[0])

    def groups(self, indices: Sequence[int]) -> tuple[list[GroupSummary], Warnings]:
        """The groups with enough cleavage results among tests of one size, and the warnings for them."""
        objections = {i: self._objection(self.tests[i]) for i in indices}
        warnings = [objection for objection in objections.values() if objection]
        fit = [i for i, objection in objections.items() if not objection]
        summaries = []
        for group in group_by_temperature(self.tests, fit):
            if len(group.indices) < MIN_GROUP_SIZE:
                continue
            tests = [self.tests[i] for i in group.indices]
            results = list(map(self._assessed, tests, assess(tests, self.material)))
            warnings += (result for result in results if isinstance(result, WarningCode))
            fractures = [result for result in results if isinstance(result, Fracture)]
            if len(fractures) >= MIN_GROUP_SIZE:
                summaries.append(_summarise(group.temperature_c, fractures))
                warnings += (code for fracture in fractures for code in fracture.warnings)
        if WarningCode.JQ_NO_STRESS in warnings:
            warnings += self.material.why_missing("yield_mpa")
        # Where σ0 is what is missing, a call for more tests would mislead.
        if not summaries and WarningCode.JQ_NO_STRESS not in warnings:
            warnings.append(WarningCode.JQ_TOO_FEW_TESTS)
        return summaries, tuple(set(warnings))

    def second_stress(self, group: GroupSummary) -> tuple[float, Warnings] | None:
        """σ0 at the nearest other temperature where it is known and differs; the colder of two as near."""
        others = [
            (abs(temperature_c - group.temperature_c), temperature_c, stress, warnings)
            for temperature_c, stress, warnings in self._known_stresses
            if abs(temperature_c - group.temperature_c) > TEMPERATURE_TOLERANCE_C
            and stresses_differ(stress, group.jq_stress_mpa)
        ]
        return min(others)[2:] if others else None

    @cached_property
    def _known_stresses(self) -> list[tuple[float, float, Warnings]]:
        """σ0 wherever a declaration, a tensile test or a test's own row gives it without a shift."""
        lender = self.material.unirradiated
        points = [*self.material.declared, *self.material.tensile]
        points += [*lender.declared, *lender.tensile] if lender else []
        places: set[tuple[float, float | None]] = {(point.temperature_c, None) for point in points}
        places |= {
            (test.temperature_c, test.yield_mpa)
            for test in self.tests
            if test.temperature_c is not None and test.yield_mpa is not None and not _is_void(test)
        }
        known = []
        for temperature_c, own_yield in places:
            if isfinite(temperature_c):
                properties = self.material.at(temperature_c, own_yield)
                stress, warnings = properties.jq_stress_mpa, properties.jq_stress_warnings
                if stress is not None and 0 < stress < inf and SHIFTED_STRESS.isdisjoint(warnings):
                    known.append((temperature_c, stress, warnings))
        return known

    def _objection(self, test: ToughnessTest) -> WarningCode | None:
        """What rules a test out at a glance, before it is assessed."""
        if (
            test.withdrawn
            or test.outcome not in CLEAVAGE_OUTCOMES
            or test.temperature_c is None
            or not isfinite(test.temperature_c)
            or test.a_over_w is None
            or (test.loading_rate_mpa_sqrt_m_s or 0.0) > MAX_LOADING_RATE_MPA_SQRT_M_S
        ):
            return WarningCode.JQ_TEST_LEFT_OUT
        return None if self.model.q_curve.covers(test.geometry, test.a_over_w) else WarningCode.JQ_NO_Q_CURVE

    def _assessed(self, test: ToughnessTest, assessment: Assessment | str) -> Fracture | WarningCode:
        if isinstance(assessment, str) or assessment.excess_growth:
            return WarningCode.JQ_TEST_LEFT_OUT
        assert test.width_mm is not None and test.a_over_w is not None
        properties = assessment.properties
        stress, warnings = properties.jq_stress_mpa, properties.jq_stress_warnings
        if stress is None or not 0 < stress < inf:
            return WarningCode.JQ_NO_STRESS
        jc = test.jc_kj_m2
        if jc is None:
            ratio = assessment.kjc_mpa_sqrt_m / kjc_from_jc(1.0, properties.modulus_gpa, properties.poisson)
            jc = ratio * ratio
            warnings += properties.modulus_warnings
        elif WarningCode.J_K_MISMATCH in assessment.warnings:
            warnings += (WarningCode.J_K_MISMATCH,)
        ligament = ligament_of(test.geometry, test.width_mm, test.a_over_w)
        if not (0 < jc < inf and ligament > 0):
            return WarningCode.JQ_TEST_LEFT_OUT
        if assessment.temperature_c < self._coldest_c:
            warnings += (WarningCode.JQ_NEAR_LOWER_SHELF,)
        body = CrackedBody(
            geometry=test.geometry, a_over_w=test.a_over_w, ligament_mm=ligament, jq_stress_mpa=stress
        )
        return Fracture(float(jc), body, warnings)


def ligament_of(geometry: str, width_mm: float, a_over_w: float) -> float:
    """b0 = W(1 − a/W) in mm; a middle-cracked panel has half of that on each side of its crack.

    >>> ligament_of("C(T)", 50, 0.5), ligament_of("M(T)", 50, 0.5)
    (25.0, 12.5)
    """
    return width_mm * (1 - a_over_w) / (2 if geometry == "M(T)" else 1)


def _is_void(test: ToughnessTest) -> bool:
    return test.withdrawn or test.outcome == "aborted"


def _summarise(temperature_c: float, fractures: Sequence[Fracture]) -> GroupSummary:
    values = [fracture.jc_kj_m2 for fracture in fractures]
    return GroupSummary(
        temperature_c,
        (min(values), median(values), max(values)),
        mean([fracture.body.jq_stress_mpa for fracture in fractures]),
        median(fracture.body.ligament_mm for fracture in fractures),
    )
