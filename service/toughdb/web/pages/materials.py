"""One material: its inputs, plots, sources and report."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from fastapi.responses import HTMLResponse

from toughdb.db.queries import lookup
from toughdb.export.files import source_content
from toughdb.operations.changes.history import history
from toughdb.plots.assessment import assessment_plot
from toughdb.plots.surveillance import surveillance_plot
from toughdb.plots.tensile import tensile_plot
from toughdb.presentation.toughness import MATERIAL_DATA_SETS, WITHDRAWN_DATA_SETS
from toughdb.web import sections
from toughdb.web.context import Id, reading
from toughdb.web.downloads import attachment
from toughdb.web.figures import svg_response
from toughdb.web.pages.pending import watched
from toughdb.web.pages.withdraw import with_actions
from toughdb.web.render import page
from toughdb.web.report import make_report
from toughdb.web.tables import PageTable

router = APIRouter()


@router.get("/material")
def material_page(request: Request, name: str) -> Response:
    """A material's data sets, inputs, results, history and sources."""
    with reading(request) as connection:
        material = lookup.find_material(connection, name)
        name = material["name"]
        program, tensile = lookup.program_of(connection, name), lookup.tensile_tests(connection, name)
        t0 = {row["data_set_id"]: row for row in program.t0}
        listed = [
            d | {"data_set_id": d["id"]} | t0.get(d["id"], {})
            for d in lookup.find_data_sets(connection, name)
        ]
        withdrawn = [
            d | {"data_set_id": d["id"]} for d in lookup.withdrawn_data_sets(connection, material["id"])
        ]
        tables = [
            PageTable(MATERIAL_DATA_SETS, listed, links={"condition": sections.data_set_link}),
            PageTable(WITHDRAWN_DATA_SETS, withdrawn, links={"condition": sections.data_set_link}),
            *sections.material_tables(connection, material),
            with_actions(request, connection, "tensile", sections.tensile_table(tensile, material=name)),
            *sections.program_tables(program),
            *sections.flaw_tables(connection, "material", name),
            sections.attachments_table(connection, name),
            sections.events_table(history(connection, name), most=100),
            sections.sources_table(connection, material),
        ]
        watch = watched(connection, [material["id"]])
    return page(request, "material.html", title=name, tables=tables, watch=watch)


@router.get("/material/surveillance.svg")
def surveillance_curves(request: Request, name: str) -> Response:
    """A material's surveillance plots, as SVG."""
    with reading(request) as connection:
        program = lookup.program_of(connection, name)
    return svg_response(surveillance_plot(program))


@router.get("/tensile/{tensile_id}/curve.svg")
def tensile_curve(request: Request, tensile_id: Id) -> Response:
    """A tensile test's curve, as SVG."""
    with reading(request) as connection:
        test = lookup.row_by_id(connection, "tensile", "tensile_id", tensile_id, "tensile test")
        test = lookup.with_trace(connection, test)
    return svg_response(tensile_plot(test))


@router.get("/flaws/{flaw_id}/diagram.svg")
def assessment_diagram(request: Request, flaw_id: Id) -> Response:
    """A flaw's assessment diagram, as SVG."""
    with reading(request) as connection:
        case = lookup.row_by_id(connection, "assessments", "flaw_id", flaw_id, "flaw case")
    return svg_response(assessment_plot(case))


@router.get("/material/report")
def report(request: Request, name: str) -> Response:
    """A material's report, as a download."""
    with reading(request) as connection:
        made = make_report(connection, name, request.state.visitor.name)
    return HTMLResponse(made.html, headers=attachment(f"{made.material}-report.html"))


@router.get("/sources/{sha256}")
def source_file(request: Request, sha256: Annotated[str, Path(pattern="^[0-9a-f]{64}$")]) -> Response:
    """A loaded file, byte for byte."""
    with reading(request) as connection:
        name, content = source_content(connection, sha256)
    return Response(content, media_type="application/octet-stream", headers=attachment(name))
