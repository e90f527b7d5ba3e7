"""A user's text comes back from an export as it went in, even where it looks like no value."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.readers.samples import TEST
from tests.samples import tensile_curve, toughness
from toughdb.export.files import write_sheets
from toughdb.export.tables import sheets
from toughdb.readers import read_file
from toughdb.readers.vocabulary import NO_VALUE

WORDS = st.sampled_from(
    [
        *sorted(NO_VALUE - {""}),
        "N/A",
        "Unknown",
        "=1",
        '="x"',
        "@a",
        "1e3",
        "a,b;c",
        "#",
        "no",
        "Mean",
        "mm",
        "note",
    ]
)
TEXTS = st.builds(str.__add__, st.sampled_from(["", "", "", "'", "''"]), WORDS) | st.text(
    "'\"-=,;?.na/0", min_size=1, max_size=5
)


def test_odd_texts_survive_an_export(db, session, tmp_path_factory):
    db.ingest([toughness(values=[70, 80]), tensile_curve(points=220)[::10]])
    connection = session.connection

    @settings(max_examples=20)
    @given(TEXTS, TEXTS, st.sampled_from(["out", "out.xlsx"]))
    @example("unknown", "n/a", "out")
    @example("not measured", "unknown", "out.xlsx")
    @example("n/a", "-", "out")
    @example("-", "-", "out.xlsx")
    def check(text, name, target):
        path = tmp_path_factory.mktemp("export") / target
        own = "withdrawn_reason = %(text)s, note = %(text)s, extra = jsonb_build_object('x', %(text)s::text)"
        with connection.transaction(force_rollback=True):
            connection.execute("SET LOCAL toughdb.reason = 'test'")
            for change in (
                f"toughness_tests SET {own}, lab = %(name)s",
                f"tensile_tests SET {own}, specimen = %(name)s",
                "materials SET heat = %(name)s, note = %(text)s",
            ):
                connection.execute(f"UPDATE lab.{change}", {"text": text, "name": name})
            write_sheets(sheets(connection, None), path)
        readings = [
            read_file(f.name, f.read_bytes()) for f in (path.glob("*.csv") if path.is_dir() else [path])
        ]
        assert [fault for reading in readings for fault in reading.faults] == []
        tables = {table.kind: table for reading in readings for table in reading.tables}
        for kind, named in (("toughness", "lab"), ("tensile_curve", "specimen"), ("materials", "heat")):
            values = tables[kind].values
            assert (values[named][0], values["note"][0]) == (name, text), kind
            if kind != "materials":
                assert (values["withdrawn_reason"][0], tables[kind].extra[0]) == (text, {"x": text}), kind

    check()


@pytest.mark.parametrize(
    ("cells", "reasons"),
    [
        (["-", "bent", ""], [None, "bent", None]),
        (["n/a", "none", "bent"], [None, None, "bent"]),
        (["n/a", "", ""], ["n/a", None, None]),
        (["unknown", "not measured", "–"], ["unknown", "not measured", None]),
    ],
)
def test_a_laboratorys_doubtful_reason_is_never_read_in_silence(cells, reasons):
    rows = [[*(TEST | {"specimen": f"S{i}"}).values(), cell] for i, cell in enumerate(cells)]
    text = "\n".join(map(",".join, [[*TEST, "withdrawn_reason"], *rows]))
    reading = read_file("tests.csv", text.encode())
    assert reading.tables[0].values["withdrawn_reason"] == reasons
    assert all(f'"{cell}"' in " ".join(reading.notes) for cell in set(cells) - {"", "bent"})


def test_a_dash_for_a_note_conflicts_with_nothing(db, sql):
    db.ingest(toughness())
    assert db.ingest(toughness(note="-")).tables[0].unchanged == 8
    curve = tensile_curve(points=220)[::10]
    for note in ("-", "necked early", "n/a"):
        db.ingest(curve.assign(note=note))
    assert sql("SELECT note FROM lab.tensile_tests") == [{"note": "necked early"}]
