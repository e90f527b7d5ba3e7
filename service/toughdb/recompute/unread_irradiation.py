"""Find data sets whose tests were stored with unread cells that show another irradiation than their condition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from toughdb.db.connection import Connection
from toughdb.formatting import plain
from toughdb.mechanics.warnings import WarningCode, ordered
from toughdb.readers.pooling.differences import hides_irradiation
from toughdb.recompute.analysis import Analysis, Rows, Target, value_columns
from toughdb.recompute.inputs import grouped

Inputs = TypeVar("Inputs")

_EXTRAS = """
    SELECT d.id, c.name, jsonb_agg(t.extra) FROM {tests} JOIN lab.conditions c ON c.id = d.condition_id
    WHERE d.id = ANY(%s) AND t.withdrawn_reason IS NULL GROUP BY d.id, c.name HAVING count(t.extra) > 0
"""


@dataclass(frozen=True)
class _Doubted(Generic[Inputs]):
    """Only these inputs are wrapped, so that all others keep their fingerprints."""

    inputs: Inputs


def minding_unread_cells(analysis: Analysis[Inputs], tests: str) -> Analysis[Inputs | _Doubted[Inputs]]:
    """The analysis, with a warning on each such result. `tests` joins data sets `d` to their tests `t`."""

    def load(connection: Connection, targets: Sequence[Target]) -> list[Inputs | _Doubted[Inputs]]:
        stored = grouped(connection, _EXTRAS.format(tests=tests), (t.subject_id for t in targets))
        doubted = {
            key
            for key, ((name, extras),) in stored.items()
            if hides_irradiation(name, [*map(_texts, extras)])
        }
        loaded = zip(targets, analysis.load(connection, targets), strict=True)
        return [_Doubted(inputs) if target.subject_id in doubted else inputs for target, inputs in loaded]

    def compute(inputs: Inputs | _Doubted[Inputs]) -> Rows:
        return (
            _warned(analysis.compute(inputs.inputs))
            if isinstance(inputs, _Doubted)
            else analysis.compute(inputs)
        )

    return Analysis(analysis.name, analysis.version, load, compute, analysis.batch_size)


def _texts(extra: Any) -> dict[str, str]:
    """SQL may have put any JSON there."""
    return (
        {key: plain(value) for key, value in extra.items() if value is not None}
        if isinstance(extra, dict)
        else {}
    )


def _warned(rows: Rows) -> Rows:
    """The first table holds the result as a whole."""
    table, (whole,) = next(iter(rows.items()))
    values, place = list(whole), value_columns(table).index("warnings")
    values[place] = [*map(str, ordered([*map(WarningCode, values[place]), WarningCode.UNREAD_IRRADIATION]))]
    return {**rows, table: [values]}
