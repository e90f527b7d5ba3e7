"""Plan the tests for a T0, from an expected value or from a stored data set."""

from dataclasses import dataclass
from statistics import median

from toughdb.db.connection import Connection
from toughdb.db.queries.lookup import Record
from toughdb.errors import ToughdbError
from toughdb.faults import Mention, Phrase
from toughdb.formatting import counted
from toughdb.mechanics.groups import group_by_size
from toughdb.mechanics.properties import MaterialProperties, ResolvedProperties
from toughdb.mechanics.transition.censoring import (
    BEND_GEOMETRIES,
    COMPACT_GEOMETRIES,
    STANDARD_A_OVER_W,
    STANDARD_YIELD_MPA,
    USABLE_A_OVER_W,
)
from toughdb.mechanics.transition.confidence import DEFAULT_BAND_C
from toughdb.mechanics.transition.master_curve import WINDOW_C, size_adjusted
from toughdb.mechanics.transition.planning import (
    DEFAULT_CONFIDENCE,
    HIGHEST_GOAL,
    MOST_SPECIMENS,
    WARMEST_ADVISED_OFFSET_C,
    Campaign,
    EarlierTest,
    Plan,
    plan_tests,
    specimen_limit_1t,
)
from toughdb.mechanics.warnings import WarningCode
from toughdb.operations.calculations.choices import (
    DEFAULT,
    GIVEN,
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
from toughdb.operations.calculations.stored_set import StoredSet, read_set
from toughdb.presentation.calculations.plan import share
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT
from toughdb.presentation.rounding import percent, rounded

GEOMETRIES = tuple(sorted(COMPACT_GEOMETRIES | BEND_GEOMETRIES))
# Ours: on the low side for a vessel steel in the transition, which errs towards more censoring.
ASSUMED_YIELD_MPA = 500.0
T0_RANGE_C = (-220.0, 300.0)
YIELD_RANGE_MPA = (100.0, 2500.0)
BAND_RANGE_C = (0.5, WINDOW_C)
CONFIDENCE_RANGE = (0.5, HIGHEST_GOAL)


@dataclass(frozen=True, kw_only=True)
class PlanRequest:
    """Give a material, an expected T0, or both. None takes the default.

    `yield_mpa` holds at the test temperature. `confidence` is a fraction, or from 1 up a percentage.
    """

    material: str | None = None
    condition: str | None = None
    orientation: str | None = None
    t0_c: float | None = None
    geometry: str | None = None
    thickness_mm: float | None = None
    width_mm: float | None = None
    a_over_w: float | None = None
    yield_mpa: float | None = None
    band_c: float | None = None
    confidence: float | None = None
    temperature_c: float | None = None


@dataclass(frozen=True)
class PlanResult:
    """A test plan, with the specimen size and the other inputs that it rests on.

    `verdict` is the answer in a sentence. Show `remarks` and `caveat` wherever the numbers are shown.
    """

    title: str
    verdict: str
    size: Size
    plan: Plan
    inputs: tuple[UsedValue, ...]
    remarks: tuple[str, ...]
    caveat: str = CONFIDENCE_CAVEAT

    def details(self) -> list[str]:
        """What stands behind the verdict, in sentences."""
        found, outlook, lines = self.plan, self.plan.outlook, []
        if found.n_earlier:
            lines.append(
                f"Confidence now, from {counted(found.n_earlier, 'test')}: {percent(found.confidence_now)}."
            )
        if found.n_specimens != 0:
            lines.append(
                f"At T − T0 = {rounded('offset_c', found.offset_c)} °C, expect {share(found.censored_share)} to be"
                f" censored, at a 1T limit of {rounded('limit_mpa_sqrt_m', found.limit_1t_mpa_sqrt_m)} MPa√m."
            )
        if found.n_specimens:
            lines.append(
                f"Confidence with the plan, in ±{outlook.band_c:.3g} °C: {percent(outlook.confidence)}."
            )
        if found.n_specimens and outlook.n_uncensored_needed:
            lines.append(
                f"Validity needs {outlook.n_uncensored_needed} of the new results uncensored;"
                f" the risk of fewer is {share(outlook.shortfall)}."
            )
        if found.n_specimens and found.n_thesis and not found.n_earlier:
            lines.append(
                f"By the thesis's rule, which ignores censoring and validity: {counted(found.n_thesis, 'result')}."
            )
        return lines


def plan(request: PlanRequest, connection: Connection | None = None) -> PlanResult:
    """How many specimens to break, and at what temperature in °C, for a valid T0 within ±`band_c` °C.

    The count is the least that reaches the confidence asked for. That is the probability of chapter 5 of
    Miranda's thesis, here with censoring and validity allowed for, by `plan_tests`. A connection is needed
    only with a material, and must not be inside a transaction.

    >>> plan(PlanRequest(t0_c=-60, temperature_c=-60)).plan.n_specimens
    10
    """
    geometry = _checked_geometry(request)
    goal = DEFAULT_CONFIDENCE if request.confidence is None else request.confidence
    goal = fraction_of("The confidence", goal, CONFIDENCE_RANGE)
    stored = _stored(request, connection)
    t0_c = _expected_t0(request, stored)
    size, size_inputs = choose_size(
        geometry,
        request.thickness_mm,
        request.width_mm,
        request.a_over_w,
        _commonest_size(stored, geometry),
        "as most stored tests",
    )
    material = stored.properties_for_new_tests()

    def limit_1t_at(temperature_c: float) -> float:
        at = material.at(temperature_c, request.yield_mpa)
        ligament_mm = size.width_mm * (1 - size.a_over_w)
        strength = at.yield_mpa or ASSUMED_YIELD_MPA
        return specimen_limit_1t(size.thickness_mm, ligament_mm, strength, at.modulus_gpa, at.poisson)

    band_c = float(request.band_c or DEFAULT_BAND_C)
    earlier = _earlier_tests(stored, None if request.t0_c is None else t0_c)
    needs_more = stored.results is None or (stored.results.t0["weight_sum"] or 0) < 1
    campaign = Campaign(t0_c, limit_1t_at, band_c, goal, earlier, needs_more)
    found = plan_tests(campaign, None if request.temperature_c is None else float(request.temperature_c))

    at = material.at(found.temperature_c, request.yield_mpa)
    yield_source = GIVEN if request.yield_mpa else "stored" if at.yield_mpa else "assumed"
    modulus_source = "assumed" if WarningCode.MODULUS_ASSUMED in at.modulus_warnings else "stored"
    inputs = (
        given_or("stored", request, "t0_c", "T0 °C", t0_c),
        *size_inputs,
        UsedValue("yield_mpa", "yield MPa", at.yield_mpa or ASSUMED_YIELD_MPA, yield_source),
        UsedValue("modulus_gpa", "E GPa", at.modulus_gpa, modulus_source),
        given_or(DEFAULT, request, "band_c", "band ± °C", band_c),
        given_or(DEFAULT, request, "confidence", "confidence", goal),
        given_or("the best", request, "temperature_c", "test temperature °C", found.temperature_c),
    )
    remarks = (*stored.doubts(), *_remarks(request, stored, found), *_specimen_remarks(size, at))
    return PlanResult(stored.title, _verdict(found, stored), size, found, inputs, remarks)


def _checked_geometry(request: PlanRequest) -> str | None:
    check_range("T0", request.t0_c, T0_RANGE_C, "°C")
    check_range("The test temperature", request.temperature_c, TEMPERATURE_RANGE_C, "°C")
    check_range("The yield strength", request.yield_mpa, YIELD_RANGE_MPA, "MPa")
    check_range("The band", request.band_c, BAND_RANGE_C, "°C")
    check_range("For a T0, a/W", request.a_over_w, USABLE_A_OVER_W)
    geometry = geometry_named(request.geometry)
    if geometry is not None and geometry not in GEOMETRIES:
        raise ToughdbError(f"{geometry} specimens give no T0. Choose one of {', '.join(GEOMETRIES)}.")
    return geometry


def _stored(request: PlanRequest, connection: Connection | None) -> StoredSet:
    if request.material is None:
        if request.t0_c is None:
            cause = "There is nothing to plan from. Name a material, or give an expected T0 ("
            raise ToughdbError(Phrase(cause, Mention("t0_c"), ")."))
        if request.condition or request.orientation:
            raise ToughdbError("A condition or an orientation belongs to a material. Name the material too.")
        return StoredSet(
            f"Expected T0 = {rounded('t0_c', float(request.t0_c))} °C", [], [], MaterialProperties(), None
        )
    if connection is None:
        raise ToughdbError("A material needs a database. Connect to one, or give only an expected T0.")
    return read_set(connection, request.material, request.condition, request.orientation, untested=True)


def _expected_t0(request: PlanRequest, stored: StoredSet) -> float:
    if request.t0_c is not None:
        return float(request.t0_c)
    t0_c = None if stored.results is None else stored.results.t0["t0_c"]
    if t0_c is None or not T0_RANGE_C[0] <= t0_c <= T0_RANGE_C[1]:
        cause = f"{stored.title} has no T0 to plan from. Give the one that you expect ("
        raise ToughdbError(Phrase(cause, Mention("t0_c"), " ".join([").", *stored.doubts()])))
    return float(t0_c)


def _usable(stored: StoredSet) -> list[Record]:
    """The tests fit for a T0. One withdrawn since the last computation no longer is."""
    return [
        row
        for row in (stored.results.specimens if stored.results else ())
        if (row["used"] or row["reason"] == "outside-window")
        and row["withdrawn_reason"] is None
        and None not in (row["kjc_1t_mpa_sqrt_m"], row["temperature_c"], row["thickness_mm"])
    ]


def _earlier_tests(stored: StoredSet, given_t0_c: float | None) -> list[EarlierTest]:
    """The tests used, with the limits behind the stored confidence. A given T0 brings its own window."""
    earlier = []
    for row in _usable(stored):
        if row["used"] if given_t0_c is None else abs(row["temperature_c"] - given_t0_c) <= WINDOW_C:
            limit = row["kjc_limit_mpa_sqrt_m"]
            if row["censoring"] is not None:
                limit = row["kjc_1t_mpa_sqrt_m"]
            elif limit is not None:
                limit = size_adjusted(limit, row["thickness_mm"])
            earlier.append(EarlierTest(row["temperature_c"], limit, row["censoring"] is None))
    return earlier


def _commonest_size(stored: StoredSet, geometry: str | None) -> Size | None:
    usable = {row["specimen_id"] for row in _usable(stored)}
    depths = {
        i: test.a_over_w
        for i, test in enumerate(stored.tests)
        if stored.specimen_ids[i] in usable and test.a_over_w and geometry in (None, test.geometry)
    }
    group = max(group_by_size(stored.tests, depths), key=lambda size: len(size.indices), default=None)
    if group is None:
        return None
    return Size(group.geometry, group.thickness_mm, group.width_mm, median(depths[i] for i in group.indices))


def _verdict(found: Plan, stored: StoredSet) -> str:
    goal = f"a valid T0 within ±{found.band_c:g} °C with a confidence of {percent(found.goal)}"
    temperature = f"{rounded('temperature_c', found.temperature_c)} °C"
    if found.n_specimens == 0:
        if stored.results and not stored.results.t0["valid"]:
            return f"Break no more yet: given a yield strength, the tests so far may be enough for {goal}."
        return f"Break no more: the {counted(found.n_earlier, 'test')} used already give {goal}."
    if found.n_specimens is not None:
        noun = "more specimen" if stored.tests else "specimen"
        return f"Break {counted(found.n_specimens, noun)} at {temperature} for {goal}."
    if abs(found.offset_c) >= WINDOW_C:
        return (
            f"The goal cannot be reached: tests at {temperature} are not inside the window of"
            f" T0 ± {WINDOW_C:g} °C. Test nearer to T0."
        )
    return (
        f"The goal cannot be reached: {MOST_SPECIMENS:,} specimens at {temperature} would not assure {goal}."
        " Take larger specimens, another temperature, a wider band or a lower confidence."
    )


def _remarks(request: PlanRequest, stored: StoredSet, found: Plan) -> list[str]:
    remarks = unread_sizes(request.geometry)
    stored_c = stored.results.t0["t0_c"] if stored.results else None
    if stored_c is not None and request.t0_c is not None:
        remarks.append(
            f"The plan takes the given T0 as true; the stored one is {rounded('t0_c', stored_c)} °C."
        )
    if request.material is not None and not stored.tests:
        remarks.append("This data set has no toughness tests yet, so only its properties were used.")
    if found.n_specimens != 0 and 0 < found.outlook.band_c < found.band_c:
        remarks.append(
            f"So near the edge of the window, only a T0 within ±{found.outlook.band_c:.3g} °C is sure to keep"
            " the new tests inside it. The count is for that band, and errs on the high side."
        )
    if found.n_specimens and found.offset_c > WARMEST_ADVISED_OFFSET_C:
        remarks.append(
            f"More than {WARMEST_ADVISED_OFFSET_C:g} °C above T0, specimens may tear before they cleave."
            " The share censored does not allow for that."
        )
    return remarks


def _specimen_remarks(size: Size, at: ResolvedProperties) -> list[str]:
    codes = [code for code in at.yield_warnings if code is not WarningCode.NO_YIELD]
    if at.yield_mpa and not STANDARD_YIELD_MPA[0] <= at.yield_mpa <= STANDARD_YIELD_MPA[1]:
        codes.append(WarningCode.YIELD_OUT_OF_RANGE)
    if not STANDARD_A_OVER_W[0] <= size.a_over_w <= STANDARD_A_OVER_W[1]:
        codes.append(WarningCode.CRACK_LENGTH_OFF_RANGE)
    remarks = [code.sentence for code in codes]
    if not at.yield_mpa:
        assumed = f"No yield strength is known, so {ASSUMED_YIELD_MPA:g} MPa was assumed. It sets the share censored:"
        remarks.append(Phrase(assumed, " give the real one (", Mention("yield_mpa"), ")."))
    return remarks
