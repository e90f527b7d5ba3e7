"""How an operation moves the headline results: T0, T41J, RT_PTS and the reserve factor."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from toughdb.db.queries.headlines import Headlines
from toughdb.db.queries.lookup import Record
from toughdb.formatting import first_lines, title_of
from toughdb.ingest.summary import T0Change
from toughdb.presentation.labels import name_and_unit
from toughdb.presentation.rounding import rounded

# The analysis behind each quantity. T0 has a record of its own, with its verdicts.
_ANALYSES = {"t41j_c": "charpy", "rt_pts_c": "surveillance", "reserve_factor": "assessment"}
_MOST_LINES = 8
# Less than this is the noise of a fit whose tests came in another order.
_NOISE = 1e-6
_NO_T0: Record = {"t0_c": None, "valid": False, "homogeneous": None, "stale": False}


@dataclass(frozen=True)
class T0Move(T0Change):
    """A data set that an operation reaches."""

    left: bool
    """Whether it has left the results, for want of a live test."""

    def __str__(self) -> str:
        if not self.left:
            return super().__str__()
        was = "" if self.t0_before_c is None else f" (T0 was {_shown('t0_c', self.t0_before_c)})"
        return f"{title_of(vars(self))}: leaves the results{was}"


@dataclass(frozen=True)
class ResultMove:
    """A result other than T0 that an operation moves. Where `stale`, the new value is not known yet."""

    quantity: str
    """`t41j_c`, `rt_pts_c` or `reserve_factor`."""
    material: str
    subject: str
    """The data set, component or flaw."""
    before: float | None
    after: float | None
    stale: bool
    left: bool
    """Whether the subject has left the results."""

    def __str__(self) -> str:
        name = name_and_unit(self.quantity)[0]
        was = "" if self.before is None else f"was {_shown(self.quantity, self.before)}"
        if self.left:
            now, was = "leaves the results", f"{name} {was}"
        elif self.stale:
            now = f"{name} is queued"
        else:
            now = f"no {name}" if self.after is None else f"{name} {_shown(self.quantity, self.after)}"
        return f"{self.material}, {self.subject}: {now}" + (f" ({was})" if was else "")


def _shown(quantity: str, value: float) -> str:
    return f"{rounded(quantity, value)} {name_and_unit(quantity)[1]}".strip()


def analyses_behind(shown: Headlines) -> set[str]:
    """What must be computed for these results, besides T0 and what it reads."""
    return {_ANALYSES[quantity] for quantity, _ in shown if quantity in _ANALYSES}


def t0_moves(changes: Sequence[T0Change], before: Headlines, after: Headlines) -> tuple[T0Move, ...]:
    """A data set that is in the results neither before nor after is left out."""
    return tuple(
        T0Move(
            **(vars(change) | ({} if key in after else _NO_T0 | _name_in(before, key))), left=key not in after
        )
        for change in changes
        if (key := ("t0_c", change.data_set_id)) in after or key in before or change.t0_before_c is not None
    )


def _name_in(before: Headlines, key: tuple[str, int]) -> Record:
    """A merged material has lost the name that the user knows."""
    return {"material": before[key]["material"]} if key in before else {}


def result_moves(before: Headlines, after: Headlines) -> tuple[ResultMove, ...]:
    """Quantity by quantity, the largest move first. One to or from no value counts as largest."""
    moves = sorted(_moves(before, after), key=lambda move: (-_size(move), move.material, move.subject))
    return tuple(move for quantity in _ANALYSES for move in moves if move.quantity == quantity)


def _moves(before: Headlines, after: Headlines) -> Iterator[ResultMove]:
    for key, row in (before | after).items():
        left = key not in after
        stale = row["stale"] and not left
        old, new = before[key]["value"] if key in before else None, None if left or stale else row["value"]
        move = ResultMove(key[0], row["material"], _subject(row), old, new, stale, left)
        if key[0] in _ANALYSES and (stale or (old != new and _size(move) > _NOISE)):
            yield move


def _size(move: ResultMove) -> float:
    return math.inf if move.before is None or move.after is None else abs(move.after - move.before)


def _subject(row: Record) -> str:
    if "component" in row:
        return f"{row['component']} of {row['plant']} at {row['efpy']:g} EFPY"
    return f"flaw {row['flaw']}" if "flaw" in row else title_of(row | {"material": None})


def move_lines(moves: Sequence[ResultMove]) -> list[str]:
    """The first few of each quantity, of those that show after rounding."""
    seen = [m for m in moves if m.stale or rounded(m.quantity, m.before) != rounded(m.quantity, m.after)]
    return [
        line
        for quantity in _ANALYSES
        for line in first_lines([str(move) for move in seen if move.quantity == quantity], _MOST_LINES)
    ]
