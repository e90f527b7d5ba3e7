from toughdb.db import schema
from toughdb.db.connection import open_connection, scalar
from toughdb.readers import KINDS
from toughdb.readers.values.texts import choice_of

TEST = """
    INSERT INTO lab.toughness_tests
        (specimen_id, orientation, thickness_mm, width_mm, a_over_w, temperature_c, kjc_mpa_sqrt_m, yield_mpa)
    VALUES (lab.specimen_id('M', %s, 'C(T)'), %s, 25.4, 50.8, 0.5, -60, 90, 550)
"""
CHARPY = """
    INSERT INTO lab.charpy_tests (condition_id, specimen, orientation, temperature_c, energy_j)
    VALUES (lab.condition_id('M'), %s, %s, 0, 50)
"""


def test_sql_spells_an_orientation_as_the_readers_do(sql):
    column = KINDS["toughness"].columns["orientation"]
    written = [*column.choices, "t-l", "T–L", "L / T", "Transverse (TL)", "TL?", "TLü", "L", "weld"]
    spelt = sql("SELECT lab.orientation_spelling(w) AS s FROM unnest(%s::text[]) w", written)
    assert [row["s"] for row in spelt] == [choice_of(text, column) or text for text in written]
    unguarded = sql("""
        SELECT table_name FROM information_schema.columns WHERE table_schema = 'lab' AND column_name = 'orientation'
        EXCEPT SELECT event_object_table FROM information_schema.triggers WHERE trigger_name = 'a_spelling'
        ORDER BY 1
    """)
    assert [row["table_name"] for row in unguarded] == ["data_sets", "skipped_rows"]
    for name, orientation in (("1", "TL"), ("2", "t-l"), ("3", "T-L")):
        sql(TEST, name, orientation)
    assert sql("SELECT orientation FROM lab.data_sets") == [{"orientation": "T-L"}]


def test_the_upgrade_joins_spellings_but_for_twins(blank, cli, monkeypatch):
    with open_connection(blank) as connection:
        with connection.transaction():
            schema.migrate(connection, "0010")
            for name, orientation in (("1", "t-l"), ("2", "TL"), ("3", "T-L")):
                connection.execute(TEST, [name, orientation])
            for name, orientation in (("V1", "TL"), ("V1", "T-L"), ("V2", "TL")):
                connection.execute(CHARPY, [name, orientation])
        monkeypatch.setenv("TOUGHDB_DATABASE_URL", blank)
        assert cli("db", "upgrade").code == 0
        t0 = connection.execute("SELECT orientation, n_tested, stale FROM reports.t0").fetchall()
        assert t0 == [("T-L", 3, False)]
        charpy = "SELECT ARRAY(SELECT orientation FROM lab.charpy_tests ORDER BY id)"
        assert scalar(connection, charpy) == ["TL", "T-L", "T-L"]
        before = "SELECT ARRAY(SELECT orientation FROM audit.toughness_tests ORDER BY specimen_id)"
        assert scalar(connection, before) == ["t-l", "TL"]
