"""The test planner, as a form."""

from dataclasses import asdict, fields
from typing import Any

from fastapi import APIRouter, Request, Response

from toughdb.errors import ToughdbError, UnavailableError
from toughdb.faults import Mention, Want, reworded
from toughdb.operations.calculations.choices import geometry_spelt
from toughdb.operations.calculations.plan import GEOMETRIES, PlanRequest, PlanResult, plan
from toughdb.plots.plan import plan_plot
from toughdb.presentation.calculations.inputs import INPUTS, input_rows
from toughdb.presentation.calculations.plan import FIELDS, other_temperatures
from toughdb.presentation.labels import LABELS
from toughdb.web.context import writing
from toughdb.web.figures import embedded
from toughdb.web.render import page
from toughdb.web.tables import PageTable

router = APIRouter()

_TEXTS = ("material", "condition", "orientation", "geometry")
_LABELS = LABELS | FIELDS


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ToughdbError(f"{text} is not a number. Write it with a decimal point.") from None


def _as_field(part: Want | Mention) -> str:
    return f"“{_LABELS[part.option]}”"


def _shown(result: PlanResult) -> dict[str, Any]:
    figure = plan_plot(result.plan, f"{result.title}; {result.size}")
    tables = (INPUTS, input_rows(map(asdict, result.inputs))), other_temperatures(result.plan)
    return {
        "result": result,
        "remarks": [reworded(remark, _as_field) for remark in result.remarks],
        "plot": embedded(figure, "Specimens and confidence against T − T0"),
        "tables": [PageTable(*table) for table in tables],
    }


@router.get("/plan")
def planner(request: Request) -> Response:
    given = {
        f.name: text for f in fields(PlanRequest) if (text := request.query_params.get(f.name, "").strip())
    }
    answer: dict[str, Any] = {"result": None, "problem": None}
    try:
        values: dict[str, Any] = {
            name: text if name in _TEXTS else _number(text) for name, text in given.items()
        }
        if request.query_params:
            with writing(request) as session:
                result = plan(PlanRequest(**values), session.connection)
            answer |= _shown(result)
    except UnavailableError:
        raise
    except ToughdbError as error:
        answer["problem"] = error.worded(_as_field)
    status = 400 if answer["problem"] else 200
    chosen = geometry_spelt(given.get("geometry", ""))
    form = {"given": given, "labels": _LABELS, "geometries": {name: name == chosen for name in GEOMETRIES}}
    return page(request, "plan.html", status, title="Test planner", **form, **answer)
