"""Plots as SVG for the pages and the report."""

import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from fastapi import Response
from markupsafe import Markup
from matplotlib.figure import Figure

from toughdb.db.queries import lookup
from toughdb.plots.canvas import render
from toughdb.plots.master_curve import master_curve, plotted
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record

MOST_SPECIMENS = 1000
"""On a page, until all are asked for."""
MOST_PICTURES = 12
"""Of one kind, on a page or in a report."""

# The table beside the plot serves the keyboard, so the points take no turn in the tab order.
_POINT = Markup(
    '<a href="#specimen-{id}" tabindex="-1"><circle class="point" cx="{x:.3%}" cy="{y:.3%}" r="5">'
    "<title>{title}</title></circle></a>"
)


@dataclass(frozen=True)
class Picture:
    """An image's address, and its description for those who cannot see it."""

    address: str
    description: str


def embedded(figure: Figure, description: str) -> Picture:
    """A picture whose address holds the whole SVG, so that it needs no server."""
    return Picture("data:image/svg+xml;base64," + b64encode(render(figure, "svg")).decode(), description)


def svg_response(figure: Figure) -> Response:
    """A figure as an SVG file."""
    return Response(render(figure, "svg"), media_type="image/svg+xml")


def with_curves(tensile_tests: Sequence[lookup.Record]) -> list[lookup.Record]:
    """The tests to draw: the first that have a curve and are not withdrawn."""
    return [test for test in tensile_tests if test["strain_source"] and not test["withdrawn_reason"]][
        :MOST_PICTURES
    ]


def tensile_pictures(tests: Sequence[lookup.Record]) -> list[Picture]:
    """A picture of each of the tests that `with_curves` chooses."""
    return [
        Picture(f"/tensile/{t['tensile_id']}/curve.svg", f"Tensile curve {t['specimen']}")
        for t in with_curves(tests)
    ]


def assessment_pictures(cases: Sequence[Record]) -> list[Picture]:
    """The diagram of each of the first cases."""
    return [
        Picture(f"/flaws/{c['flaw_id']}/diagram.svg", f"Diagram of {c['flaw']}")
        for c in cases[:MOST_PICTURES]
    ]


def surveillance_picture(material: str) -> Picture:
    """The picture of a material's surveillance program."""
    description = f"{material}: Charpy curves, Master Curves and shift against fluence"
    return Picture(f"/material/surveillance.svg?{urlencode({'name': material})}", description)


def traceable_master_curve(results: lookup.Toughness, most: int | None) -> Markup:
    """Inline, with a link from each of the first `most` points to its specimen's row."""
    figure = master_curve(results.t0, results.specimens)
    svg = render(figure, "svg").decode()
    # Matplotlib draws text as outlines and repeats it in comments. Without those, no user's text is left.
    svg = re.sub(r"<!--.*?-->|<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    points = _points(figure, plotted(results.specimens[:most]))
    return Markup(svg.removesuffix("\n").removesuffix("</svg>")) + Markup().join(points) + Markup("</svg>")


def _points(figure: Figure, specimens: Sequence[Record]) -> list[Markup]:
    to_share = figure.axes[0].transData + figure.transFigure.inverted()
    points = []
    for s in specimens:
        x, y = to_share.transform((s["temperature_c"], s["kjc_1t_mpa_sqrt_m"]))
        toughness, temperature = (rounded(name, s[name]) for name in ("kjc_1t_mpa_sqrt_m", "temperature_c"))
        value = f"{toughness} MPa√m at {temperature} °C"
        title = f"{s['specimen']}, {s['geometry']}: {value}" + (", censored" if s["censoring"] else "")
        points.append(_POINT.format(id=s["specimen_id"], x=x, y=1 - y, title=title))
    return points
