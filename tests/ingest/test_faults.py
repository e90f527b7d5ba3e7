"""What Python programs are told of a refusal."""

import pytest

from tests.samples import toughness
from toughdb import InputError, ToughdbError


def refusal(db, source, kind=InputError, **options):
    with pytest.raises(kind) as caught:
        db.ingest(source, **options)
    return caught.value


def test_remedies_are_also_given_as_keywords(db):
    error = refusal(db, toughness().assign(Fluence=1e19))
    assert '--map "Fluence=extra"' in str(error)
    (note,) = error.__notes__
    assert note.endswith("with map={'Fluence': 'extra'}.")
    error = refusal(db, toughness(), ToughdbError, set={"lab": " "})
    assert str(error).startswith("--set lab: ")
    assert error.__notes__[0].startswith("With ingest(): set['lab']: ")


def test_only_a_conflict_with_stored_values_wants_an_amendment(db):
    one, other = toughness(values=[70]), toughness(values=[80])
    (twice,) = refusal(db, [one, other]).faults
    db.ingest(one)
    (differs,) = refusal(db, other).faults
    assert (twice.code, twice.wants) == ("given-twice", ())
    assert (differs.code, differs.row_only) == ("differs-from-stored", True)
    assert [want.option for want in differs.wants] == ["amend"]


def test_a_summary_holds_plain_strings(db):
    summary = db.ingest(toughness(), set={"material": "X", "lab": "VTT"})
    texts = [*summary.notes, *(column.how for column in summary.tables[0].columns)]
    assert {type(text) for text in texts} == {str}
    assert "from --set" in texts
    assert "--set material was not used" in summary.notes[0]
