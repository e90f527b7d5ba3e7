"""What the report says of each analysis's method."""

from collections.abc import Sequence

from toughdb.presentation.table import Record, ResultTable

METHODS = {
    "tensile": "E, Rp0.2, ReH, ReL, Rm and Ag from the raw curve, and least-squares fits of the hardening laws.",
    "t0": "KJc from Jc in plane strain, censored at each specimen's limit and adjusted to 25.4 mm. T0 by maximum"
    " likelihood over the tests within 50 °C of it, with a homogeneity screen. Confidence from the sampling"
    " distribution of that estimate. Groups by the single-temperature method in Miranda's thesis (IPEN/USP, 1999).",
    "charpy": "A least-squares tanh curve, with the lower shelf at 2.7 J.",
    "surveillance": "Shifts against the unirradiated data set. Trend curves after public descriptions of ASTM E900-15,"
    " and after Regulatory Guide 1.99 Rev. 2 and 10 CFR 50.61.",
    "assessment": "A failure assessment diagram, with toughness from the Master Curve. Residual and thermal stresses"
    " are not covered.",
    "cleavage_stress": "The J–Q model of Miranda's thesis, with its stress field for a hardening exponent of 5.",
    "mixtures": "Two populations, and a normally distributed T0, by censored maximum likelihood.",
}

METHODS_USED = ResultTable("Methods", "analysis about method_version computed_at")


def methods_used(versions: Sequence[Record]) -> list[Record]:
    """The rows of `METHODS_USED`, in the order of `METHODS`. An analysis that is not described there raises."""
    return [
        {**row, "analysis": row["analysis"].replace("_", " "), "about": METHODS[row["analysis"]]}
        for row in sorted(versions, key=lambda row: [*METHODS].index(row["analysis"]))
    ]
