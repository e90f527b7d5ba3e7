"""The name and unit of each column, from `labels.toml`."""

import re
import tomllib
from pathlib import Path

_ENTRIES = tomllib.loads(Path(__file__).with_name("labels.toml").read_text(encoding="utf-8"))

LABELS: dict[str, str] = {name: e if isinstance(e, str) else e["label"] for name, e in _ENTRIES.items()}
"""By column: its heading on pages and in the report, with the unit in brackets."""
SHORT_LABELS: dict[str, str] = {name: e["short"] for name, e in _ENTRIES.items() if not isinstance(e, str)}
"""By column: its heading in the terminal, where that is not `terminal_form` of its label."""


def terminal_form(label: str) -> str:
    """A label without the brackets round its unit. A word loses its capital, and a symbol keeps it.

    >>> terminal_form("Upper shelf (J)"), terminal_form("Jc (kJ/m²)")
    ('upper shelf J', 'Jc kJ/m²')
    """
    bare = re.sub(r"\((.*)\)$", r"\1", label)
    return bare[0].lower() + bare[1:] if re.match("[A-Z][a-z]{2}", bare) else bare


def name_and_unit(column: str) -> tuple[str, str]:
    """A column's label in two parts, as a sentence needs them.

    >>> name_and_unit("t41j_c"), name_and_unit("reserve_factor")
    (('T41J', '°C'), ('reserve factor', ''))
    """
    name, _, unit = LABELS[column].partition(" (")
    return terminal_form(name), unit.removesuffix(")")
