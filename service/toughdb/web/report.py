"""One material's report: a single HTML file that needs nothing else, laid out for A4."""

from dataclasses import dataclass
from datetime import UTC, datetime

from markupsafe import Markup

from toughdb.db.connection import Connection
from toughdb.db.queries import lookup
from toughdb.operations.changes.history import history
from toughdb.plots.assessment import assessment_plot
from toughdb.plots.master_curve import master_curve, t0_caption
from toughdb.plots.surveillance import surveillance_plot
from toughdb.plots.tensile import tensile_plot
from toughdb.presentation.methods import METHODS_USED, methods_used
from toughdb.presentation.rounding import rounded
from toughdb.presentation.surveillance import MATERIAL_CHARPY_TESTS
from toughdb.presentation.toughness import REPORTED_DATA_SETS, SPECIMEN_NOTES, SPECIMENS, specimen_notes
from toughdb.presentation.validity import validity_checks
from toughdb.recompute.status import any_stale
from toughdb.web import sections
from toughdb.web.figures import MOST_PICTURES, embedded, with_curves
from toughdb.web.render import FOLDER, templates
from toughdb.web.tables import PageTable


@dataclass(frozen=True)
class Report:
    """A material's report as HTML, and whether it holds stale results."""

    material: str
    html: str
    stale: bool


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
            "tables": [
                PageTable(SPECIMENS, results.specimens),
                # The notes get a table of their own, as the specimens' fills the page's width.
                PageTable(SPECIMEN_NOTES, specimen_notes(results.specimens)),
                *sections.toughness_tables(connection, results),
            ],
        }
        for results in toughness
    ]
    tensile, program = lookup.tensile_tests(connection, name), lookup.program_of(connection, name)
    assessments, flaw_inputs = sections.flaw_tables(connection, "material", name)
    stale = any_stale(connection, material["id"])
    now = datetime.now(UTC)
    html = templates.get_template("report.html").render(
        name=name,
        author=author,
        now=now,
        # Every character is escaped for CSS, so that none can end the string.
        footer="".join(
            f"\\{ord(c):06x}" for c in f"{name[:40]}, {rounded('at', now)}{', STALE' if stale else ''}"
        ),
        flaw_inputs=flaw_inputs,
        stale=stale,
        style=Markup(
            "".join(
                (FOLDER / "static" / file).read_text(encoding="utf-8") for file in ("base.css", "report.css")
            )
        ),
        inputs=[
            *sections.material_tables(connection, material),
            PageTable(MATERIAL_CHARPY_TESTS, program.charpy_tests),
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
        overview=PageTable(REPORTED_DATA_SETS, [r.t0 for r in toughness]),
        methods=PageTable(METHODS_USED, methods_used(lookup.method_versions(connection, material["id"]))),
        sources=sections.sources_table(connection, material),
        events=sections.events_table(
            [event for event in history(connection, name) if event.action != "loaded"]
        ),
    )
    return Report(name, html, stale)
