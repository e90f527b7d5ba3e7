"""What is settled for one table holds for the next with the same headers, and for no other. All data is synthetic."""

import pandas as pd
import psycopg
import pytest

from tests.readers.curves.samples import STRAIN, STRESS
from toughdb.errors import InputError, ToughdbError
from toughdb.ingest.inputs import Upload, gather
from toughdb.readers import ReadOptions
from toughdb.readers.profiles.drafting import draft
from toughdb.readers.profiles.formats import Format, Profile

HEAD = "Stoff;Kennung;Grad;Arbeit"
MAP = {"Stoff": "material", "Kennung": "specimen", "Grad": "temperature_c", "Arbeit": "energy_j"}
UNITS = {"Grad": "°F", "Arbeit": "J"}
FLAGS = [
    w
    for flag, given in (("--map", MAP), ("--unit", UNITS))
    for p in given.items()
    for w in (flag, "=".join(p))
]


def text(head=HEAD, material="M", more="", rows=3):
    return f"{head}\n" + "".join(f"{material};S{i};{32 + 18 * i};{40 + i}{more}\n" for i in range(rows))


def file(content, name="t.csv"):
    return Upload(name, content if isinstance(content, bytes) else content.encode())


def learnt(*files, name="lab", keep=(), **options):
    options = ReadOptions(**{"columns": MAP, "units": UNITS} | options)
    found = gather(files or [file(text())], options)
    assert found.faults == []
    formats = draft([source.reading for source in found.sources], options, keep)
    return Profile(1, name, tuple(Format.from_json(f.as_json()) for f in formats))


def read(content, *profiles, **options):
    return gather(
        [content if isinstance(content, Upload) else file(content)], ReadOptions(**options), profiles
    )


def tables(found):
    assert found.faults == []
    return [table for source in found.sources for table in source.reading.tables]


def celsius(found):
    return [[round(t, 6) for t in table.values["temperature_c"]] for table in tables(found)]


def book(tmp_path, **sheets):
    with pd.ExcelWriter(path := tmp_path / "b.xlsx") as writer:
        for name, content in sheets.items():
            rows = [line.split(";") for line in content.splitlines()]
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, index=False, header=False)
    return file(path.read_bytes(), path.name)


def curve(head="Kanal 1\tKanal 2", above=""):
    return f"{above}{head}\n" + "".join(
        f"{100 * e:.5f}\t{s:.2f}\n" for e, s in zip(STRAIN, STRESS, strict=True)
    )


CURVE = {
    "columns": {"Kanal 1": "strain", "Kanal 2": "stress_mpa"},
    "units": {"Kanal 1": "%", "Kanal 2": "MPa"},
    "values": {"material": "M"},
}


@pytest.mark.parametrize(
    "later",
    [
        text(),
        "Bericht 7\n\nSeite 1\n" + text(),
        text().replace(";", "\t"),
        text().replace(";", "  "),
        text(HEAD.upper()),
        text(HEAD + ";", more=";"),
        "Arbeit;Grad;Kennung;Stoff\n40;32;a;M\n41;50;b;M\n42;68;c;M\n",
    ],
)
def test_a_table_with_the_same_headers_is_read_by_the_profile(later):
    found = read(later, learnt())
    assert celsius(found) == [[0, 10, 20]]
    assert 'read by profile "lab", with Stoff as material' in found.notes[0]


@pytest.mark.parametrize(
    ("later", "difference"),
    [
        (text(HEAD + ";Ort", more=";x"), 'has "Ort"'),
        ("Stoff;Grad;Arbeit\nM;32;40\n", 'lacks "Kennung"'),
        (text(HEAD.replace("Grad", "Grad (°C)")), 'lacks "Grad" and has "Grad (°C)"'),
        (text(HEAD + "\n;;°C;J"), 'has "Grad / °C"'),
    ],
)
def test_a_table_that_partly_matches_is_not(later, difference):
    found = read(later, learnt())
    assert found.faults
    assert not found.profiles
    assert "nearly fits and was not applied" in found.causes[0]
    assert difference in found.causes[0]
    assert "unmatched-option" in [fault.code for fault in read(later, learnt(), profile="lab").faults]


def test_an_unlike_table_gets_no_remark():
    assert read(text("material;specimen;temperature_c;energy_j"), learnt()).notes == []


def test_only_the_matching_table_of_a_sheet_or_workbook_is_touched(tmp_path):
    head = "material;specimen;Temperature (°C);energy_j"
    profile = learnt(file(text(head)), columns={}, units={"Temperature": "°F"})
    other = text(head + ";note", "N", ";x")
    for later in (book(tmp_path, A=text(head), B=other), text(head) + "\n" + other):
        assert celsius(read(later, profile)) == [[0, 10, 20], [32, 50, 68]]


@pytest.mark.parametrize("units", [{"Grad": "°C"}, {"grad": "°C"}, {"temperature_c": "°C"}])
def test_the_calls_own_unit_comes_first(units):
    assert celsius(read(text(), learnt(), units=units)) == [[32, 50, 68]]


def test_the_calls_own_map_takes_the_column_from_the_profiles():
    later = text(HEAD + ";Soll", more=";-5")
    found = read(later, learnt(file(later)), columns={"Soll": "temperature_c"}, units={"Soll": "°C"})
    assert celsius(found) == [[-5, -5, -5]]


def test_profiles_that_disagree_are_not_chosen_between():
    both = learnt(), learnt(name="other", units=UNITS | {"Grad": "°C"})
    (fault,) = read(text(), *both).faults
    assert (fault.code, fault.wants[0].choices) == ("ambiguous-profile", ("lab", "other"))
    assert celsius(read(text(), *both, profile="other")) == [[32, 50, 68]]
    assert celsius(read(text(), *both, units={"Grad": "°F"})) == [[0, 10, 20]]
    assert celsius(read(text(), learnt(), learnt(name="twin"))) == [[0, 10, 20]]


@pytest.mark.parametrize("head", [HEAD, HEAD.replace("Stoff", "Сталь")])
def test_a_profiles_encoding_serves_a_file_that_is_not_utf8(head):
    columns = dict(zip(head.split(";"), MAP.values(), strict=True))
    profile = learnt(file(text(head, "ВК").encode("koi8_r")), columns=columns, encoding="koi8_r")
    for encoding in ("koi8_r", "utf-8", "utf-16"):
        (table,) = tables(read(text(head, "ЖД").encode(encoding), profile))
        assert table.values["material"][0] == "ЖД"
    other = text("material;specimen;temperature_c;energy_j", "Stähl").encode("cp1252")
    assert tables(read(other, profile))[0].values["material"][0] == "Stähl"


def test_a_profile_keeps_its_sheets(tmp_path):
    both = book(tmp_path, Draft=text(material="X"), Final=text())
    profile = learnt(both, sheets=("Final",))
    found = read(both, profile)
    assert [table.sheet for table in tables(found)] == ["Final"]
    assert any('leaves out "Draft"' in warning for warning in found.warnings)
    assert celsius(read(book(tmp_path, Renamed=text()), profile)) == [[0, 10, 20]]


def test_a_call_may_hold_a_table_and_a_curve():
    both = {"columns": MAP | CURVE["columns"], "units": UNITS | CURVE["units"]}
    profile = learnt(file(text()), file(curve()), **CURVE | both)
    assert [list(f.options.units) for f in profile.formats] == [list(UNITS), list(CURVE["units"])]
    (table,) = tables(read(curve(above="Versuch 2\n"), profile, values={"material": "N"}))
    assert table.values["strain"][0].max() == pytest.approx(STRAIN.max(), rel=1e-4)
    assert table.applied.profile is profile
    near = read(curve("Kanal 1\tKanal 2\nmm\tkN"), profile, values={"material": "N"})
    assert (near.profiles, "nearly fits" in near.causes[0]) == ({}, True)


def test_a_label_above_a_curve_is_read_in_its_own_new_unit():
    units = CURVE["units"] | {"Gauge length": "in"}
    profile = learnt(file(curve(above="Gauge length\t2\n")), keep=["material"], **CURVE | {"units": units})
    for above, length in (("Gauge length\t1\n", 25.4), ("Gauge length\t30\tmm\n", 30)):
        assert tables(read(curve(above=above), profile))[0].values["gauge_length_mm"] == [length]


def test_columns_without_headers_need_their_profile_named():
    bare = curve().partition("\n")[2]
    names = {"unnamed A": "strain", "unnamed B": "stress_mpa"}
    units = {"unnamed A": "%", "unnamed B": "MPa"}
    profile = learnt(file(bare), keep=["material"], **CURVE | {"columns": names, "units": units})
    assert read(bare, profile).faults
    assert len(tables(read(bare, profile, profile="lab"))) == 1


def test_a_folder_skips_no_file_that_a_profile_reads(write):
    path = write(text())
    write(text(HEAD + ";Ort", more=";x"), "wider.csv")
    found = gather([path.parent], ReadOptions(), [learnt()])
    assert celsius(found) == [[0, 10, 20]]
    assert ["was skipped" in found.warnings[0], "nearly fits" in found.warnings[1]] == [True, True]


def test_a_profile_is_saved_applied_recorded_replaced_and_removed(url, cli, write, sql):
    first, second = write(text()), write(text(material="N"), "next.csv")
    assert "would be saved" in cli("ingest", first, *FLAGS, "--save-profile", "lab", "--dry-run").err
    assert cli("ingest", first, "--save-profile", "lab").code == 1
    assert cli("profile", "list", "--format", "json").json() == []
    cli("ingest", first, *FLAGS)
    assert "was saved" in cli("ingest", first, *FLAGS, "--save-profile", "lab").err
    assert "stays as it is" in cli("ingest", first, "--save-profile", "lab").err
    assert cli("ingest", second, "--no-profile").code == 1
    assert 'read by profile "lab"' in cli("ingest", second, "--profile", "LAB").err
    replaced = cli("ingest", first, "--decimal", "comma", "--save-profile", "lab").err
    assert "It replaces the profile of that name that tester saved" in replaced
    assert "--unit Arbeit=J --decimal comma" in cli("profile", "show", "lab").out
    assert cli("profile", "remove", "lab").code == 0
    assert "No profile is named" in cli("ingest", second, "--profile", "lab").err
    ended = cli("profile", "list", "--all", "--format", "json").json()
    assert [(row["ended"], row["ended_by"]) for row in ended] == [
        ("replaced", "tester"),
        ("removed", "tester"),
    ]
    (source,) = sql("SELECT profile, options FROM reports.sources WHERE source_file = 'next.csv'")
    assert (source["profile"], source["options"].endswith("--unit Arbeit=J")) == ("lab", True)
    assert "by profile lab, with --map" in " ".join(cli("history", "N").out.split())
    for change in ("DELETE FROM lab.profiles", "UPDATE lab.profiles SET ended_by = 'x'"):
        with pytest.raises(psycopg.errors.RestrictViolation):
            sql(change)


def test_a_value_is_kept_only_when_asked_for_and_survives_a_backup(db, write, cli, tmp_path):
    given = {"set": {"orientation": "T-L", "note": "X"}, "map": MAP, "unit": UNITS, "skip_faulty": True}
    with pytest.raises(ToughdbError, match="goes with"):
        db.ingest(write(text()), keep_set="note", **given)
    notes = " ".join(db.ingest(write(text()), save_profile="lab", keep_set="note", **given).notes)
    assert "--set orientation is not kept" in notes
    assert "--skip-faulty is never kept" in notes
    saved = db.profile("lab")
    assert saved.tables[0].options.startswith("--set note=X --map")
    assert "skip" not in saved.tables[0].options
    assert cli("db", "backup", tmp_path / "b.zip").code == 0
    db.remove_profile("lab")
    with pytest.raises(InputError):
        db.ingest(write(text(material="N")))
    assert cli("db", "restore", tmp_path / "b.zip", "--replace").code == 0
    assert db.profiles() == [saved]
    frame = pd.read_csv(write(text(material="N")), sep=";")
    assert db.ingest(frame).profiles == ("lab",)


def test_a_profile_keeps_a_split_until_the_call_pools_the_column():
    zones = text(HEAD + ";Zone", more=";weld metal") + "M;S9;32;90;base metal\n"
    profile = learnt(file(zones), split_by=("Zone",))
    assert len(set(tables(read(zones, profile))[0].values["condition"])) == 2
    assert "condition" not in tables(read(zones, profile, columns={"Zone": "extra"}))[0].values


def test_a_load_that_skips_rows_records_its_profile(db, write, sql):
    db.ingest(write(text(rows=9)), map=MAP, unit=UNITS, save_profile="lab")
    assert len(db.ingest(write(text(rows=10).replace(";41", ";55")), skip_faulty=True).skipped) == 1
    assert sql("SELECT profile FROM reports.sources ORDER BY source_id")[-1] == {"profile": "lab"}


def test_a_table_across_the_columns_is_read_by_its_profile():
    across = "\n".join(map(";".join, zip(*(line.split(";") for line in text().splitlines()), strict=True)))
    assert celsius(read(across, learnt(file(across)))) == [[0, 10, 20]]


def test_a_profile_says_what_the_titles_of_tables_name():
    beside = "Plate 1;;;Weld 2;\nT (°C);KV (J);;T (°C);KV (J)\n-40;10;;-40;15\n0;60;;0;45\n40;120;;40;90\n"
    profile = learnt(file(beside), columns={"table title": "material"}, units={})
    found = tables(read(beside.replace("Weld 2", "Weld 3"), profile))
    assert [table.values["material"][0] for table in found] == ["Plate 1", "Weld 3"]


@pytest.mark.parametrize(("head", "name"), [("# x", "x"), ("x(8800 (0,1):y) (%)", "x(8800 (0,1):y)")])
def test_a_profile_keeps_an_option_that_names_a_part_of_the_header(head, name):
    given = {"columns": {name: "strain", "y": "stress_mpa"}, "units": {name: "%", "y": "MPa"}}
    content = curve(f"{head}\ty")
    assert read(content, **CURVE | given).warnings == []
    (table,) = tables(read(content, learnt(file(content), keep=["material"], **CURVE | given)))
    assert table.values["strain"][0].max() == pytest.approx(STRAIN.max(), rel=1e-4)
