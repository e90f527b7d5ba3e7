"""The templates. Everything that they print is escaped."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
from fastapi import Request
from fastapi.responses import HTMLResponse

from toughdb import formatting
from toughdb.mechanics.transition.homogeneity import Z_85
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT
from toughdb.presentation.labels import LABELS
from toughdb.presentation.rounding import rounded
from toughdb.web.figures import MOST_PICTURES

FOLDER = Path(__file__).parent

templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(FOLDER / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.globals.update(
    rounded=rounded,
    counted=formatting.counted,
    title_of=formatting.title_of,
    CONFIDENCE_CAVEAT=CONFIDENCE_CAVEAT,
    LABELS=LABELS,
    Z_85=Z_85,
    MOST_PICTURES=MOST_PICTURES,
    VERSION=version("toughdb"),
)


def page(request: Request, template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
    """A template filled with `values`, and with what every page needs."""
    common = {
        "visitor": getattr(request.state, "visitor", None),
        "path": request.scope["path"],
        "watch": None,
    }
    return HTMLResponse(templates.get_template(template).render(common | values), status)
