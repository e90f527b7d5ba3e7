"""What holds for any input."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import BOOKS, SAMPLES, as_text, one_test, only_table, read, saved, values
from toughdb.readers import KINDS
from toughdb.readers.values.texts import is_empty

FILES = {name: saved(book(**SAMPLES)) for name, book in BOOKS.items()}
FILES["csv"] = "\n".join(map(as_text, SAMPLES.values())).encode()
HEADERS = [name for kind in KINDS.values() for name in kind.template[:12]] + ["T", "B", "Heat", "E (ksi)"]
CELLS = st.sampled_from(
    ["", "A", "CT", "c", "1,234", "0.5", "-1", "<1", ">2", "1-2", "mm", "Mean", "#", '"', *HEADERS]
)


def assert_well_formed(reading):
    assert reading.tables or reading.faults
    for table in reading.tables:
        assert {len(column) for column in (*table.values.values(), table.extra)} == {len(table.rows)}
        assert reading.faults or not table.faulty
        assert not any("\0" in str(value) for column in table.values.values() for value in column)


@given(st.binary() | st.text().map(str.encode))
def test_any_bytes(content):
    assert_well_formed(read(content))


@pytest.mark.parametrize("name", FILES)
@given(st.lists(st.tuples(st.floats(0, 1, exclude_max=True), st.integers(0, 255)), min_size=1, max_size=6))
def test_any_damage(name, changes):
    content = bytearray(FILES[name])
    for place, byte in changes:
        content[int(place * len(content))] = byte
    assert_well_formed(read(bytes(content)))


@given(
    st.sampled_from(list(SAMPLES)), st.lists(st.lists(CELLS | st.text(max_size=4), max_size=12), max_size=5)
)
def test_any_rows_under_a_good_header(kind, rows):
    assert_well_formed(read(as_text([SAMPLES[kind][0], *rows])))


@given(st.floats(1e-3, 2e4), st.sampled_from(".,"))
def test_number_round_trip(number, mark):
    content = one_test({"jc_kj_m2": repr(number)}).replace(".", mark)
    assert values(content)["jc_kj_m2"] == [number]


@given(
    st.text("'=+-@\t\r\n a,;\"é", min_size=1).filter(lambda text: text == text.strip() and not is_empty(text))
)
def test_exported_text_round_trip(text):
    cell = "'" + text if re.match(r"'*[=+\-@\t\r]", text) else text
    table = only_table(one_test({"note": cell, "Other": cell}))
    assert (table.values["note"], table.extra) == ([text], [{"Other": text}])
