"""The test planner, as a form."""

from dataclasses import asdict, fields
from typing import Any

from fastapi import APIRouter, Request, Response

from toughdb.errors import ToughdbError, UnavailableError
from toughdb.operations.calculations.plan import GEOMETRIES, PlanRequest, PlanResult, plan, share
from toughdb.plots.plan import plan_plot
from toughdb.web.context import writing
from toughdb.web.figures import embedded
from toughdb.web.render import page
from toughdb.web.tables import Table

router = APIRouter()

_TEXTS = ("material", "condition", "orientation", "geometry")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ToughdbError(f"{text} is not a number. Write it with a decimal point.") from None


def _shown(result: PlanResult) -> dict[str, Any]:
    found = result.plan
    others = [
        asdict(point) | {"temperature_c": found.t0_c + point.offset_c, "share": share(point.censored_share)}
        for point in (found.by_temperature if found.n_specimens != 0 else ())
    ]
    labels = {"offset_c": "T − T0 (°C)", "share": "Censored", "n_specimens": "To break"}
    inputs = [{"input": given.label, "value": given.shown, "source": given.source} for given in result.inputs]
    return {
        "result": result,
        "plot": embedded(
            plan_plot(found, f"{result.title}; {result.size}"), "Specimens and confidence against T − T0"
        ),
        "tables": [
            Table("Inputs", "input value source", inputs),
            Table("At other temperatures", "temperature_c offset_c share n_specimens", others, labels=labels),
        ],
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
        answer["problem"] = str(error)
    status = 400 if answer["problem"] else 200
    return page(
        request, "plan.html", status, title="Test planner", given=given, geometries=GEOMETRIES, **answer
    )
