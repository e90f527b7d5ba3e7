"""A test plan, and the form that asks for one."""

from dataclasses import asdict

from toughdb.mechanics.transition.planning import Plan
from toughdb.presentation.rounding import percent
from toughdb.presentation.table import Record, ResultTable

FIELDS = {
    "t0_c": "Expected T0 (°C)",
    "yield_mpa": "Yield at test (MPa)",
    "material": "Stored material",
    "band_c": "Band (± °C)",
    "confidence": "Confidence (%)",
    "temperature_c": "Test at (°C)",
}
"""The form's labels, where they differ from those of the columns."""


def share(probability: float) -> str:
    """A small risk, given as a fraction, as a percentage that is never shown as none.

    >>> share(0.0004), share(0.25)
    ('< 0.1 %', '25.0 %')
    """
    return "< 0.1 %" if probability < 0.001 else percent(probability)


def other_temperatures(plan: Plan) -> tuple[ResultTable, list[Record]]:
    """The table of what other test temperatures would need. It has no rows where no more tests are needed."""
    table = ResultTable(
        "At other temperatures",
        "temperature_c offset_c share n_specimens" + ("" if plan.n_earlier else " terminal:n_thesis"),
        labels={
            "offset_c": "T − T0 (°C)",
            "share": "Censored",
            "n_specimens": "To break",
            "n_thesis": "Thesis's rule",
        },
        short_labels={"n_specimens": "to break"},
        terminal_title="At other temperatures (–: out of reach)",
    )
    return table, [
        asdict(point) | {"temperature_c": plan.t0_c + point.offset_c, "share": share(point.censored_share)}
        for point in (plan.by_temperature if plan.n_specimens != 0 else ())
    ]
