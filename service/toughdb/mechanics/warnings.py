"""Every warning that a result can carry."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Self


class WarningCode(StrEnum):
    """A doubt about a result, or the reason for a missing value: a code for programs, with a `sentence` for people.

    >>> WarningCode.NO_YIELD == "no-yield", WarningCode("crack-length-off-range").sentence
    (True, 'a/W lies outside 0.45–0.55.')
    """

    sentence: str

    def __new__(cls, code: str, sentence: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.sentence = sentence
        return member

    NOT_COMPUTED = "not-computed", "The result has not been computed yet; see `toughdb status`."

    # Material properties
    NO_YIELD = "no-yield", "No yield strength is known, so there is no censoring limit and T0 is not valid."
    YIELD_EXTRAPOLATED = (
        "yield-extrapolated",
        "No yield strengths bracket the test temperature; the nearest one was shifted to it.",
    )
    YIELD_DOUBTED = (
        "yield-doubted",
        "A tensile curve is stored, but is too doubtful to give the yield strength; its own warnings say why.",
    )
    UTS_DOUBTED = (
        "uts-doubted",
        "A tensile curve is stored, but is too doubtful to give the tensile strength; its own warnings say why.",
    )
    MODULUS_DOUBTED = (
        "modulus-doubted",
        "A tensile curve is stored, but is too doubtful to give the modulus; its own warnings say why.",
    )
    YIELD_UNIRRADIATED = (
        "yield-unirradiated",
        "This condition has no yield strength, so the unirradiated one was used.",
    )
    YIELD_OUT_OF_RANGE = (
        "yield-out-of-range",
        "The yield strength lies outside 275–825 MPa, the range the Master Curve is meant for.",
    )
    UTS_EXTRAPOLATED = (
        "uts-extrapolated",
        "No tensile strengths bracket the temperature; the nearest one was shifted to it.",
    )
    JQ_STRESS_EXTRAPOLATED = (
        "jq-stress-extrapolated",
        "No J–Q stresses bracket the test temperature; the nearest one was shifted to it.",
    )
    MODULUS_EXTRAPOLATED = (
        "modulus-extrapolated",
        "No moduli bracket the test temperature; the nearest one was shifted to it.",
    )
    MODULUS_ASSUMED = "modulus-assumed", "No elastic modulus is known, so 204 − T/16 GPa was assumed."

    # Single tests
    J_K_MISMATCH = (
        "j-k-mismatch",
        "The reported Jc and KJc disagree by more than 3 % in both plane stress and plane strain. Jc was "
        "used; check the units and the modulus.",
    )
    CRACK_LENGTH_OFF_RANGE = "crack-length-off-range", "a/W lies outside 0.45–0.55."
    KJC_BELOW_THRESHOLD = (
        "kjc-below-threshold",
        "A toughness is at or below 20 MPa√m, the least that the Master Curve allows; check the value and "
        "its unit.",
    )
    TESTS_LEFT_OUT = (
        "tests-left-out",
        "Some completed tests are unfit for a T0 and were left out; each shows its reason.",
    )
    UNREAD_IRRADIATION = (
        "unread-irradiation",
        "The tests' unread columns show irradiation that their condition does not, or different irradiations, "
        "so this result may be of no one material. Withdraw the misplaced tests, and load their file again with "
        "`--split-by` and that column's header.",
    )

    # T0
    NO_USABLE_TESTS = "no-usable-tests", "No test is fit for a T0."
    ALL_CENSORED = (
        "all-censored",
        "Every usable test is censored, so there is no T0. Test colder, or use larger specimens.",
    )
    LOWER_SHELF = "lower-shelf", "The toughness is too low for the Master Curve to give a T0. Test warmer."
    NO_SOLUTION = "no-solution", "No physically possible T0 fits these values; check them and their units."
    WINDOW_EMPTY = (
        "window-empty",
        "No T0 can be fitted to tests within 50 °C of it, so T0 is a rough guide and not valid. Test nearer "
        "to T0.",
    )
    WINDOW_CYCLES = (
        "window-cycles",
        "The set of tests within 50 °C of T0 does not settle; the warmest T0 of the cycle is given.",
    )
    TOO_FEW_UNCENSORED = "too-few-uncensored", "There are too few uncensored tests for a valid T0."
    GEOMETRIES_POOLED = (
        "geometries-pooled",
        "Compact and bend specimens are pooled; bend specimens tend to give a T0 about 10 °C lower.",
    )
    INHOMOGENEOUS = (
        "inhomogeneous",
        "The data fail the homogeneity screen; use the screened T0 for safety assessments.",
    )
    MEDIAN_TOO_LOW = (
        "median-too-low",
        "The group's median 1T toughness is below 50 MPa√m, where no number of tests gives a valid T0.",
    )
    GROUP_OUTSIDE_WINDOW = (
        "group-outside-window",
        "The group was tested more than 50 °C from its T0; prefer the T0 from all temperatures.",
    )
    CONFIDENCE_IGNORES_CENSORING = (
        "confidence-ignores-censoring",
        "The group has censored tests, which its confidence does not model: it counts the uncensored ones "
        "alone.",
    )

    # J–Q model and cleavage stress
    JQ_FIELD_EXTRAPOLATED = (
        "jq-field-extrapolated",
        "The crack-tip stress field was extrapolated beyond the range to which it was fitted.",
    )
    JQ_NEAR_LOWER_SHELF = (
        "jq-near-lower-shelf",
        "A group was tested more than 50 °C below T0, near the lower shelf, where the J–Q model does not "
        "hold.",
    )
    JQ_TOO_FEW_TESTS = (
        "jq-too-few-tests",
        "No group of this size has the six cleavage results that the estimate needs.",
    )
    JQ_NEEDS_TWO_GROUPS = (
        "jq-needs-two-groups",
        "Matching needs two groups of one size at different temperatures, each with six or more cleavage "
        "results.",
    )
    JQ_NO_SECOND_STRESS = (
        "jq-no-second-stress",
        "The estimate needs a different J–Q stress at a second temperature, and none is known.",
    )
    JQ_CASES_SKIPPED = "jq-cases-skipped", "Some cases gave no cleavage stress and were skipped."
    JQ_NO_EXTREMUM = (
        "jq-no-extremum",
        "The predicted Jc has no extremum for a cleavage stress between 2.2 and 4 times the J–Q stress.",
    )
    JQ_NO_MATCH = "jq-no-match", "No cleavage stress brings the predicted Jc within 20 % of the measured one."
    JQ_RANGES_DISJOINT = (
        "jq-ranges-disjoint",
        "The matching ranges have no stress in common, so their mean is a weak estimate.",
    )
    JQ_RANGES_WIDE = (
        "jq-ranges-wide",
        "The matching ranges are wide, so they say little about the cleavage stress.",
    )
    JQ_NO_READINGS = (
        "jq-no-readings",
        "No specimen of this size has a certain or probable fractography reading.",
    )
    JQ_READINGS_OUTSIDE_FIELD = (
        "jq-readings-outside-field",
        "Some readings lie outside the range of the crack-tip stress field and were skipped.",
    )
    JQ_NO_Q_CURVE = (
        "jq-no-q-curve",
        "The Q curve does not cover this geometry or crack depth.",
    )
    JQ_BEYOND_Q_CURVE = "jq-beyond-q-curve", "A J lies beyond the deformation up to which the Q curve holds."
    JQ_NO_STRESS = "jq-no-stress", "Neither a J–Q stress nor a yield strength is known."
    JQ_NO_SIGMA_C = (
        "jq-no-sigma-c",
        "This specimen size has no extremum cleavage stress, so there is no theoretical distance.",
    )
    JQ_TEST_LEFT_OUT = (
        "jq-test-left-out",
        "A test was left out of the J–Q model, which needs a sound cleavage result without ductile crack "
        "growth.",
    )
    JQ_STRESS_NOT_REACHED = (
        "jq-stress-not-reached",
        "The crack-tip stress never reaches the cleavage stress, so cleavage is not predicted.",
    )

    # Tensile curves
    TENSILE_VALUES_ONLY = "tensile-values-only", "The test has no curve; its values are the laboratory's own."
    TENSILE_NO_TEMPERATURE = (
        "tensile-no-temperature",
        "The test has no temperature, so it does not count among the material's properties.",
    )
    TENSILE_NO_CURVE = (
        "tensile-no-curve",
        "The record holds no rising load that can be evaluated; check its channels.",
    )
    TENSILE_SIGN_REVERSED = (
        "tensile-sign-reversed",
        "The force is negative and was read as tension; check that this is not a compression test.",
    )
    TENSILE_SPIKES = (
        "tensile-spikes",
        "Isolated spikes were left out of the curve.",
    )
    TENSILE_UNLOADED = (
        "tensile-unloaded",
        "The specimen was unloaded during the test; unloading and reloading were left out.",
    )
    TENSILE_NOISY = (
        "tensile-noisy",
        "The force scatters by more than 1 % of its maximum, so the strengths are uncertain.",
    )
    TENSILE_STRESS_IMPLAUSIBLE = (
        "tensile-stress-implausible",
        "The highest stress lies outside 150–3000 MPa; check the cross-section and the unit of force.",
    )
    TENSILE_NO_STRAIN = (
        "tensile-no-strain",
        "There is neither a usable strain nor crosshead travel with a gauge length, so only ReH, ReL and Rm"
        " can be found.",
    )
    TENSILE_STRAIN_UNUSABLE = (
        "tensile-strain-unusable",
        "The strain channel does not follow the load elastically and was not used.",
    )
    TENSILE_MODULUS_IMPLAUSIBLE = (
        "tensile-modulus-implausible",
        "The strain gives a modulus outside 120–280 GPa, so it is no extensometer's strain on steel; check "
        "its unit, the gauge length and the cross-section.",
    )
    TENSILE_AREA_DOUBTED = (
        "tensile-area-doubted",
        "A wrong cross-section would explain the modulus, and would make every stress wrong, so the curve feeds"
        " no property. Correct the cross-section or the strain, load a strain from the crosshead as"
        " displacement_mm, or give the laboratory's own values.",
    )
    TENSILE_CROSSHEAD = (
        "tensile-crosshead",
        "Strain comes from crosshead travel, which includes the machine's own stretch: there is no E, Ag or"
        " fitted law, and Rp0.2 is a rough guide.",
    )
    TENSILE_MODULUS_UNUSUAL = (
        "tensile-modulus-unusual",
        "The modulus lies outside 170–230 GPa; check the extensometer, the alignment and the cross-section.",
    )
    TENSILE_ELASTIC_NOT_STRAIGHT = (
        "tensile-elastic-not-straight",
        "The elastic line is curved, kinked, scattered or has too few points, so E is uncertain.",
    )
    TENSILE_NO_PROOF_STRENGTH = (
        "tensile-no-proof-strength",
        "The strain does not reach 0.2 % plastic strain, so there is no Rp0.2.",
    )
    TENSILE_PROOF_UNCERTAIN = (
        "tensile-proof-uncertain",
        "Rp0.2 is uncertain by more than 1 %: it depends on where the elastic line is drawn, or the points "
        "around it are far apart.",
    )
    TENSILE_SPARSE_YIELD = (
        "tensile-sparse-yield",
        "The samples before yielding lie more than 3 % of the stress apart, so ReH may be too low or missed.",
    )
    TENSILE_AG_UNCERTAIN = (
        "tensile-ag-uncertain",
        "The samples around maximum force lie too far apart, or scatter too much, to place it, so Ag is"
        " uncertain.",
    )
    TENSILE_NECKING_ASSUMED = (
        "tensile-necking-assumed",
        "No extension was recorded at maximum force, and the fall of the load was taken for necking. If the"
        " test was stopped and partly unloaded instead, Rm is too low.",
    )
    TENSILE_INTERRUPTED = (
        "tensile-interrupted",
        "The record ends before the specimen necks or breaks, so there is no Rm or Ag.",
    )
    TENSILE_BROKE_BEFORE_NECKING = (
        "tensile-broke-before-necking",
        "The load was lost before any necking, so Rm is the stress at that moment; check where and how the "
        "specimen broke.",
    )
    TENSILE_STRAIN_ENDS_EARLY = (
        "tensile-strain-ends-early",
        "The strain ends before maximum force, so there is no Ag or ETM exponent.",
    )
    TENSILE_FIT_PARTIAL = (
        "tensile-fit-partial",
        "The hardening laws were fitted to a curve that ends before maximum force; do not use them beyond "
        "their range.",
    )
    TENSILE_NO_FIT = (
        "tensile-no-fit",
        "A hardening law could not be fitted: the curve has too little hardening, or does not follow it.",
    )

    # Charpy curves
    CHARPY_NO_FIT = (
        "charpy-no-fit",
        "The energies give no rising curve: that takes four tests at three temperatures, across the "
        "transition.",
    )
    CHARPY_NO_UPPER_SHELF = (
        "charpy-no-upper-shelf",
        "The tests do not show the upper shelf, so none is given. Test more specimens, and warmer.",
    )
    CHARPY_NO_LOWER_SHELF = (
        "charpy-no-lower-shelf",
        "The tests do not reach the lower shelf, so the foot of the curve rests on the assumed 2.7 J.",
    )
    CHARPY_INDEX_NOT_REACHED = (
        "charpy-index-not-reached",
        "The curve never reaches 28, 41 or 68 J, so that temperature is not given.",
    )
    CHARPY_INDEX_NOT_BRACKETED = (
        "charpy-index-not-bracketed",
        "The tests do not lie on both sides of 28, 41 or 68 J, so that temperature is not given.",
    )
    CHARPY_TRANSITION_UNRESOLVED = (
        "charpy-transition-unresolved",
        "Too few tests lie within the transition, or they scatter too much, to fix its temperatures.",
    )
    CHARPY_OTHER_INDEX_MISSING = (
        "charpy-other-index-missing",
        "Lateral expansion or shear was measured, but does not fix the temperature at 0.89 mm or 50 %.",
    )

    # Shifts and trend curves
    NO_IRRADIATION_RECORD = (
        "no-irradiation-record",
        "No irradiation is stored for this condition, so there is no fluence and no prediction.",
    )
    FLUENCE_OF_OTHER_ORIENTATION = (
        "fluence-of-other-orientation",
        "No irradiation is stored for this orientation, so that of another in the same condition was used.",
    )
    NO_IRRADIATED_TESTS = "no-irradiated-tests", "This condition has no tests and no reported shift yet."
    NO_BASELINE = (
        "no-baseline",
        "The material has no unirradiated tests of this kind and orientation to measure a shift from.",
    )
    SHIFT_NOT_DETERMINED = (
        "shift-not-determined",
        "One of the two data sets gives no T0, T41J or upper shelf; its own warnings say why.",
    )
    SHIFT_FROM_INVALID_T0 = "shift-from-invalid-t0", "The shift of T0 rests on a T0 that is not valid."
    SHIFT_INHOMOGENEOUS = (
        "shift-inhomogeneous",
        "The shift of T0 rests on a data set that fails the homogeneity screen.",
    )
    SHIFT_REPORTED = "shift-reported", "The shift at 41 J is the reported one, since none could be fitted."
    REPORTED_SHIFT_DIFFERS = (
        "reported-shift-differs",
        "The reported shift at 41 J is more than 10 °C from the fitted one, which is used.",
    )
    NO_CHEMISTRY = (
        "no-chemistry",
        "Contents are missing: Regulatory Guide 1.99 needs Cu and Ni, and E900-15 also Mn and P.",
    )
    NO_PRODUCT_FORM = "no-product-form", "The trend curves need a product form of plate, forging or weld."
    DETECTION_LIMIT_USED = (
        "detection-limit-used",
        "A content is only known to be less than a limit; the limit was used.",
    )
    NO_IRRADIATION_TEMPERATURE = "no-irradiation-temperature", "E900-15 needs the irradiation temperature."
    OUTSIDE_E900_RANGE = (
        "outside-e900-range",
        "Chemistry, temperature or fluence lies outside the range of E900-15, so it predicts nothing.",
    )
    OUTSIDE_FACTOR_TABLE = (
        "outside-factor-table",
        "The chemistry factor tables end at 0.40 % Cu and 1.20 % Ni, so they give no factor.",
    )
    OUTSIDE_RG199_TEMPERATURE = (
        "outside-rg199-temperature",
        "The irradiation was outside 274–310 °C (525–590 °F); Regulatory Guide 1.99 is not corrected for "
        "that.",
    )
    OUTSIDE_RG199_FLUENCE = (
        "outside-rg199-fluence",
        "The fluence is above 2.5e20 n/cm², where the fluence factor stops rising, so it is not applied.",
    )

    # Chemistry factors and projections
    TOO_FEW_CAPSULES = "too-few-capsules", "A fitted chemistry factor needs shifts at 41 J from two capsules."
    CAPSULE_NOT_IN_FIT = (
        "capsule-not-in-fit",
        "A capsule's Charpy results give no shift at 41 J or have no usable fluence, so the fitted factor "
        "and the scatter criterion leave them out.",
    )
    SCATTER_TOO_LARGE = (
        "scatter-too-large",
        "A shift lies further from the fitted line than 28 °F for welds or 17 °F for base metal.",
    )
    CAPSULE_TEMPERATURES_DIFFER = (
        "capsule-temperatures-differ",
        "The capsules' temperatures differ by more than 14 °C (25 °F), and the fit is not corrected for "
        "that.",
    )
    FITTED_FACTOR_HIGHER = (
        "fitted-factor-higher",
        "The capsules give a higher chemistry factor than the table, which may then not be conservative.",
    )
    FITTED_FACTOR_NOT_SCALED = (
        "fitted-factor-not-scaled",
        "The vessel's base metal has a higher table factor than the capsules' steel. Only a weld's fit is "
        "scaled for that, so the fitted result may be too low.",
    )
    CREDIBLE_NOT_APPLIED = (
        "credible-not-applied",
        "The data are recorded as credible, but give no fit or fail the scatter criterion, so the table "
        "applies.",
    )
    NO_RT_NDT = "no-rt-ndt", "No initial RT_NDT is known, so there is no reference temperature."
    NO_RT_NDT_SD = (
        "no-rt-ndt-sd",
        "The initial RT_NDT has no standard deviation, so σU was taken as 0, as for a measured value.",
    )
    NO_WALL_THICKNESS = "no-wall-thickness", "Without a wall thickness there are no values inside the wall."
    WELD_DIRECTION_UNCLEAR = (
        "weld-direction-unclear",
        "A weld has no direction, or base metal has one. The lower screening limit applies.",
    )
    SCREENING_LIMIT_EXCEEDED = "screening-limit-exceeded", "RT_PTS is above the screening limit."
    PLANT_INCOMPLETE = (
        "plant-incomplete",
        "Another component of the plant has no RT_PTS at this service time, and might be the limiting one.",
    )

    # Inhomogeneous steel
    MIXTURE_TOO_FEW_TESTS = "mixture-too-few-tests", "These fits need a valid T0 from 20 or more tests."
    MIXTURE_NOT_CONVERGED = (
        "mixture-not-converged",
        "The optimiser found no maximum of the likelihood, so this model gives no values.",
    )
    MIXTURE_NO_GAIN = (
        "mixture-no-gain",
        "This model fits no better than one population, and falls back to it.",
    )
    MIXTURE_POORLY_FIXED = (
        "mixture-poorly-fixed",
        "The tests do not fix every parameter, as when the tougher population is all censored.",
    )

    # Flaw assessments
    FLAW_PRIMARY_STRESS_ONLY = (
        "flaw-primary-stress-only",
        "Residual and thermal stresses are not covered, and no safety factor is applied.",
    )
    FLAW_OUT_OF_RANGE = (
        "flaw-out-of-range",
        "The case is incomplete, or its crack lies outside the range of its solution.",
    )
    FLAW_UNKNOWN_CONDITION = (
        "flaw-unknown-condition",
        "The material has no condition of the name that the case gives.",
    )
    FLAW_NO_YIELD = "flaw-no-yield", "No yield strength is given or stored, so the flaw cannot be assessed."
    FLAW_NO_UTS = (
        "flaw-no-uts",
        "No tensile strength above the yield strength is known, so the diagram is cut off at Lr = 1.",
    )
    FLAW_NO_MODULUS = "flaw-no-modulus", "The method needs an elastic modulus, and none is given."
    FLAW_NO_T0 = "flaw-no-t0", "No toughness is given, and there is no T0 for this condition and orientation."
    FLAW_T0_NOT_VALID = (
        "flaw-t0-not-valid",
        "The T0 that governs is not valid, and the case does not allow that, so it is not assessed.",
    )
    FLAW_INVALID_T0_USED = (
        "flaw-invalid-t0-used",
        "The toughness rests on a T0 that is not valid, and not screened for inhomogeneity.",
    )
    FLAW_SCREENED_T0 = (
        "flaw-screened-t0",
        "The data fail the homogeneity screen, so the screened T0 was used.",
    )
    FLAW_DATA_SET_WITHOUT_T0 = (
        "flaw-data-set-without-t0",
        "Another data set or capsule of this material has results but no T0, and might be more brittle.",
    )
    FLAW_HIGHER_FLUENCE = (
        "flaw-higher-fluence",
        "A capsule or a vessel component of this material has a higher fluence than is stored for the T0 "
        "that was used. The toughness is not projected to it.",
    )
    FLAW_OTHER_ORIENTATION = (
        "flaw-other-orientation",
        "A data set of another or an unknown orientation has a higher T0 than the one used.",
    )
    FLAW_ABOVE_TRANSITION = (
        "flaw-above-transition",
        "The temperature is over 50 °C above T0, so the toughness at T0 + 50 °C was used. Ductile tearing "
        "is not assessed, and may start sooner in a steel with a low upper shelf.",
    )
    FLAW_BELOW_TRANSITION = (
        "flaw-below-transition",
        "The temperature is over 50 °C below T0, where the Master Curve is extrapolated.",
    )
    FLAW_SHORT_FRONT = (
        "flaw-short-front",
        "The crack front is shorter than 25.4 mm, and was given no more toughness than one of that length.",
    )
    FLAW_NO_HARDENING = (
        "flaw-no-hardening",
        "The method needs hardening data that are not given, and that no sound extensometer curve of this "
        "condition supplies.",
    )
    FLAW_CURVE_TEMPERATURE = (
        "flaw-curve-temperature",
        "The tensile test that gave the hardening is more than 25 °C from the service temperature.",
    )
    FLAW_CURVE_ENDS_EARLY = (
        "flaw-curve-ends-early",
        "The true curve ends below the flow stress, so the diagram is cut off where it ends.",
    )
    FLAW_PLATEAU_UNKNOWN = (
        "flaw-plateau-unknown",
        "It is not known whether the steel has a yield plateau, so the lower of the two SINTAP lines was "
        "used.",
    )
    FLAW_PLATEAU_IGNORED = (
        "flaw-plateau-ignored",
        "The steel has a yield plateau, for which this line is too high near Lr = 1. Prefer sintap or r6-2.",
    )
    FLAW_LINE_REFUSED = (
        "flaw-line-refused",
        "The method's line does not hold for this steel; choose another method.",
    )
    FLAW_CRITICAL_SIZE_ABOVE_RANGE = (
        "flaw-critical-size-above-range",
        "No crack within the solution's range fails under this load, so no critical size is given.",
    )
    FLAW_CRITICAL_SIZE_BELOW_RANGE = (
        "flaw-critical-size-below-range",
        "Even the smallest crack in the solution's range fails under this load, so no critical size is "
        "given.",
    )
    FLAW_INPUTS_STALE = (
        "flaw-inputs-stale",
        "The material's T0 or tensile results await recomputation, so the inputs may be out of date.",
    )


def ordered(codes: Iterable[WarningCode]) -> tuple[WarningCode, ...]:
    """The codes without repeats, in a fixed order."""
    return tuple(sorted(set(codes)))
