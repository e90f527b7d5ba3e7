"""Like faults and notes are said once."""

import pickle

from toughdb import Fault, InputError
from toughdb.faults import FaultCode
from toughdb.folding import fold_notes


def bad_cell(row, column="T", sheet="A", remedy="Write the number alone"):
    problem = f'"x{row}" is not a number'
    return Fault("f", problem, remedy, sheet, row, column, code=FaultCode.UNREADABLE_VALUE, row_only=True)


def lines(faults):
    return str(InputError(faults)).splitlines()[:-1]


def test_a_thousand_like_faults_are_one_line_and_still_a_thousand_faults():
    error = InputError(bad_cell(row, sheet=sheet) for sheet in "AB" for row in range(2, 502))
    assert str(error).splitlines() == [
        'f, sheet A, rows 2, 3, 4, …, column T: 1,000 like faults on 2 sheets; the first: "x2" is not a number.'
        " Write the number alone.",
        "Refused for 1,000 faults. Nothing was stored.",
    ]
    assert len(pickle.loads(pickle.dumps(error)).faults) == 1000


def test_a_handful_is_shown_singly():
    faults = [bad_cell(row) for row in range(2, 8)]
    assert lines(faults) == list(map(str, faults))


def test_no_other_fault_is_folded_away():
    lacks = [Fault("f", f"lacks {c}", "Add it", c, 1, code=FaultCode.MISSING_COLUMN) for c in "BC"]
    others = [bad_cell(50, "E"), bad_cell(51, remedy="Give one value"), *lacks]
    assert lines([*map(bad_cell, range(2, 40)), *others])[1:] == list(map(str, others))


def test_many_columns_share_a_line():
    (line,) = lines([bad_cell(row, column) for row in (2, 3) for column in "ABCDEFGHIJKLMNOPQRSTUVWX"])
    assert "column A: 48 like faults, also under B, C, D, …;" in line


def test_many_remedies_share_a_line():
    (line,) = lines([bad_cell(2, remedy="Write " + "x" * n) for n in range(40)])
    assert "40 like faults" in line


def test_like_notes_are_one():
    notes = [f"f, sheet {n}, column T: read in °C." for n in range(10)]
    other = "f, sheet 1, column U: read in °C."
    assert fold_notes([*notes, other]) == [f"{notes[0]} Likewise in 9 more places.", other]
    assert fold_notes(notes[:3]) == notes[:3]
