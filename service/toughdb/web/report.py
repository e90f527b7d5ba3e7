"""One material's report: a single HTML file that needs nothing else, laid out for A4."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from markupsafe import Markup

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.queries import lookup
from toughdb.operations.changes.history import history
from toughdb.plots.assessment import assessment_plot
from toughdb.plots.master_curve import master_curve, t0_caption
from toughdb.plots.surveillance import surveillance_plot
from toughdb.plots.tensile import tensile_plot
from toughdb.presentation.rounding import rounded
from toughdb.web import sections
from toughdb.web.checks import validity_checks
from toughdb.web.figures import MOST_PICTURES, embedded, with_curves
from toughdb.web.render import FOLDER, templates
from toughdb.web.tables import Table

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

_VERSIONS = """
    SELECT t.analysis, string_agg(DISTINCT r.method_version::text, ', ') AS method_version,
        max(r.computed_at) AS computed_at
    FROM derived.targets t JOIN derived.results r ON r.id = t.result_id WHERE t.material_id = %s GROUP BY 1
"""


@dataclass(frozen=True)
class Report:
    material: str
    html: str
    stale: bool


def _specimen_tables(results: lookup.Toughness) -> list[Table]:
    """The notes get a table of their own, as the specimens' fills the page's width."""
    table = sections.specimens_table(results)
    alike = defaultdict(list)
    for row in table.rows:
        alike[row["remark"]].append(row["specimen"])
    notes = [{"specimen": ", ".join(names), "note": note} for note, names in alike.items() if note]
    return [
        replace(table, names=table.names.replace("remark?", "")),
        Table("Notes on specimens", "specimen note", notes),
    ]


def make_report(connection: Connection, name: str, author: str) -> Report:
    """Call inside `snapshot`, so that every part shows the same moment."""
    material = lookup.find_material(connection, name)
    name = material["name"]
    toughness = [
        r for d in lookup.find_data_sets(connection, name) if (r := lookup.toughness_of(connection, d["id"]))
    ]
    data_sets = [
        {
            "t0": results.t0,
            "checks": list(validity_checks(results.t0, results.specimens)),
            "plot": embedded(
                master_curve(results.t0, results.specimens), f"Master Curve, {t0_caption(results.t0)}"
            ),
            "tables": [*_specimen_tables(results), *sections.toughness_tables(connection, results)],
        }
        for results in toughness
    ]
    tensile, program = lookup.tensile_tests(connection, name), lookup.program_of(connection, name)
    charpy_tests = sections.charpy_tables([], program.charpy_tests)[1]
    assessments = sections.assessments_table(connection, "material", name)
    used = {row["analysis"]: row for row in records(connection, _VERSIONS, [material["id"]])}
    methods = [
        used[key] | {"analysis": key.replace("_", " "), "about": text}
        for key, text in METHODS.items()
        if key in used
    ]
    stale = bool(
        scalar(
            connection, "SELECT EXISTS (SELECT FROM derived.queue WHERE material_id = %s)", [material["id"]]
        )
    )
    now = datetime.now(UTC)
    html = templates.get_template("report.html").render(
        name=name,
        author=author,
        now=now,
        # Every character is escaped for CSS, so that none can end the string.
        footer="".join(
            f"\\{ord(c):06x}" for c in f"{name[:40]}, {rounded('at', now)}{', STALE' if stale else ''}"
        ),
        flaw_inputs=sections.flaw_inputs_table(assessments.rows),
        stale=stale,
        style=Markup(
            "".join(
                (FOLDER / "static" / file).read_text(encoding="utf-8") for file in ("base.css", "report.css")
            )
        ),
        inputs=[
            *sections.material_tables(connection, material),
            replace(charpy_tests, names=f"condition orientation? {charpy_tests.names}"),
            sections.tensile_table(tensile),
        ],
        curves=[
            embedded(tensile_plot(lookup.with_trace(connection, t)), f"Tensile curve {t['specimen']}")
            for t in with_curves(tensile)
        ],
        data_sets=data_sets,
        surveillance=bool(program.shifts or program.components),
        program=sections.program_tables(program),
        program_plot=embedded(surveillance_plot(program), "Surveillance")
        if program.charpy or program.shifts
        else None,
        assessments=assessments,
        diagrams=[
            embedded(assessment_plot(case), f"Diagram of {case['flaw']}")
            for case in assessments.rows[:MOST_PICTURES]
        ],
        overview=Table(
            "All data sets",
            "condition orientation? n_tested t0_c valid homogeneous? confidence warnings? stale?",
            [r.t0 for r in toughness],
        ),
        methods=Table("Methods", "analysis about method_version computed_at", methods),
        sources=sections.sources_table(connection, material),
        events=sections.events_table(
            [event for event in history(connection, name) if event.action != "loaded"]
        ),
    )
    return Report(name, html, stale)
