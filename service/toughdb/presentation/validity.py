"""Why a T0 is or is not valid, in plain sentences."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from toughdb.formatting import counted
from toughdb.mechanics.transition.master_curve import WINDOW_C
from toughdb.mechanics.transition.t0 import EXCLUSION_REASONS, uncensored_tests_lacking
from toughdb.mechanics.warnings import WarningCode
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record

_NO_FIT = (
    WarningCode.NOT_COMPUTED,
    WarningCode.NO_USABLE_TESTS,
    WarningCode.ALL_CENSORED,
    WarningCode.LOWER_SHELF,
    WarningCode.NO_SOLUTION,
    WarningCode.WINDOW_EMPTY,
)


@dataclass(frozen=True)
class Check:
    """One condition of a valid T0, or one remark on it."""

    name: str
    verdict: str
    """`Met`, `Not met`, or `Note` for what does not decide validity."""
    sentence: str


def _verdict(met: bool) -> str:
    return "Met" if met else "Not met"


def validity_checks(t0: Record, specimens: Sequence[Record]) -> Iterator[Check]:
    """These put a row of `reports.t0` into words. They decide nothing themselves."""
    shown = {key: rounded(key, value) for key, value in t0.items()}
    obstacle = next((code for code in _NO_FIT if code in t0["warnings"]), None)
    if obstacle:
        yield Check("A T0 fits the tests", "Not met", obstacle.sentence)
    else:
        low, high = (rounded("t0_c", t0["t0_c"] + offset) for offset in (-WINDOW_C, WINDOW_C))
        window = f"between {low} and {high} °C, within {WINDOW_C:g} °C of T0"
        yield Check(
            "A T0 fits the tests",
            "Met",
            f"It rests on {t0['n_used']:,} of {counted(t0['n_tested'], 'test')}, {window}.",
        )
    if t0["n_tested"] is None:
        return

    if WarningCode.NO_YIELD in t0["warnings"]:
        yield Check(
            "Each test has a limit", "Not met", WarningCode.NO_YIELD.sentence + " Load a yield strength."
        )
    elif used := [s for s in specimens if s["used"]]:
        causes = Counter(s["censoring"] for s in used if s["censoring"])
        listed = ", ".join(f"{n} by {cause.replace('-', ' ')}" for cause, n in causes.items())
        censored = f"Censored: {listed}." if causes else "None is censored."
        yield Check(
            "Each test has a limit", "Met", f"Each was compared with its own measuring capacity. {censored}"
        )

    if not obstacle:
        enough = WarningCode.TOO_FEW_UNCENSORED not in t0["warnings"]
        lacking = counted(uncensored_tests_lacking(t0["weight_sum"]), "more uncensored test")
        advice = "" if enough else f" At least {lacking} near T0 would be needed."
        weights = (
            f"The weights of {counted(t0['n_uncensored'], 'uncensored test')} sum to {shown['weight_sum']}"
        )
        yield Check("Enough uncensored tests", _verdict(enough), f"{weights}, and must reach 1.{advice}")

    if t0["homogeneous"] is not None:
        outcome = "within" if t0["homogeneous"] else "beyond"
        use = (
            ""
            if t0["homogeneous"]
            else " T0 stays valid, but RT_T0 and flaw assessments take the screened value."
        )
        sentence = f"The screened T0 of {shown['t0_screened_c']} °C is {outcome} sampling scatter of T0.{use}"
        yield Check("The steel is homogeneous", _verdict(t0["homogeneous"]), sentence)

    for reason, n in Counter(s["reason"] for s in specimens if s["reason"]).items():
        yield Check(f"{counted(n, 'test')} not used", "Note", EXCLUSION_REASONS[reason])
    for code in map(WarningCode, t0["warnings"]):
        if code not in (
            *_NO_FIT,
            WarningCode.NO_YIELD,
            WarningCode.TOO_FEW_UNCENSORED,
            WarningCode.INHOMOGENEOUS,
            WarningCode.TESTS_LEFT_OUT,
        ):
            yield Check("Warning", "Note", code.sentence)
