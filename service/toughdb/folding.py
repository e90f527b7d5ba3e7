"""Like faults and like notes, said once with a count. Programs get them one by one; people get them folded."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Protocol

from toughdb.faults import FaultCode, wants_of

HANDFUL = 8
"""So many faults or notes are shown one by one."""
_SCREEN_LINES, _SCREEN_WIDTH = 22, 110
"""What a terminal has left beside the command and the verdict."""
_PLACE_WORDS = len(", sheet , rows , column : . .")
_FIRST = 3
_PARTICULARS = re.compile(r'"[^"]*"|\d[\d.,]*')
_OF_A_CELL = (FaultCode.DECIMAL_MARK, FaultCode.DATE_ORDER)
_NOTE = re.compile(r"(?P<place>.+?)(?P<said>(?:, column .+?)?: .*)", re.DOTALL)


class Placed(Protocol):
    """What folding needs of a `Fault`."""

    @property
    def file(self) -> str: ...
    @property
    def sheet(self) -> str | None: ...
    @property
    def row(self) -> int | None: ...
    @property
    def column(self) -> str | None: ...
    @property
    def problem(self) -> str: ...
    @property
    def remedy(self) -> str: ...
    @property
    def code(self) -> FaultCode: ...
    @property
    def row_only(self) -> bool: ...


@dataclass(frozen=True)
class Folded:
    """One fault, or several like ones in the words of the first."""

    file: str
    sheet: str | None
    row: int | str | None
    """A text lists the first rows of several."""
    column: str | None
    problem: str
    remedy: str


def fold_faults(faults: Sequence[Placed]) -> list[Folded]:
    """In the order of their first faults. The faults of cells are folded further until they fit a screen."""
    if len(faults) <= HANDFUL:
        return [_folded([fault]) for fault in faults]
    for likeness in (_by_column, _by_remedy, _by_options):
        groups = defaultdict(list)
        for fault in faults:
            whole = fault.column, fault.problem, fault.remedy
            groups[fault.code, likeness(fault) if _is_of_a_cell(fault) else whole].append(fault)
        folded = list(map(_folded, groups.values()))
        if sum(map(_height, folded)) <= _SCREEN_LINES:
            break
    return folded


def _is_of_a_cell(fault: Placed) -> bool:
    return (fault.row_only or fault.code in _OF_A_CELL) and fault.code is not FaultCode.MORE_FAULTS


def _by_column(fault: Placed) -> Hashable:
    return fault.column, _by_remedy(fault)


def _by_remedy(fault: Placed) -> Hashable:
    return _PARTICULARS.sub("", fault.remedy)


def _by_options(fault: Placed) -> Hashable:
    return frozenset(want.option for want in wants_of(fault.remedy))


def _height(folded: Folded) -> int:
    length = sum(len(str(part)) for part in vars(folded).values() if part) + _PLACE_WORDS
    return math.ceil(length / _SCREEN_WIDTH)


def _folded(group: Sequence[Placed]) -> Folded:
    first = group[0]
    if len(group) == 1:
        return Folded(first.file, first.sheet, first.row, first.column, first.problem, first.remedy)
    beside = (f for f in group if (f.file, f.sheet, f.column) == (first.file, first.sheet, first.column))
    rows = [str(row) for row in dict.fromkeys(f.row for f in beside) if row]
    files, sheets = len({f.file for f in group}), len({(f.file, f.sheet) for f in group})
    spread = f" in {files:,} files" if files > 1 else f" on {sheets:,} sheets" if sheets > 1 else ""
    others = [column or "(none)" for column in dict.fromkeys(f.column for f in group)][1:]
    also = f", also under {_first_of(others)}" if others else ""
    problem = f"{len(group):,} like faults{spread}{also}; the first: {first.problem}"
    row = _first_of(rows) if len(rows) > 1 else first.row
    return Folded(first.file, first.sheet, row, first.column, problem, first.remedy)


def _first_of(items: Sequence[str]) -> str:
    return ", ".join([*items[:_FIRST], *["…"] * (len(items) > _FIRST)])


def fold_notes(notes: Sequence[str]) -> list[str]:
    """Notes that say the same of one column, or of none, in different places."""
    if len(notes) <= HANDFUL:
        return list(notes)
    groups = defaultdict(list)
    for note in notes:
        groups[parts["said"] if (parts := _NOTE.fullmatch(note)) else note].append(note)
    return [
        first + (f" Likewise in {len(rest):,} more place{'s' * (len(rest) > 1)}." if rest else "")
        for first, *rest in groups.values()
    ]
