import pandas as pd
import pytest
from pytest import approx

import toughdb
from tests.paths import A508, MESSY
from tests.samples import VALUES, toughness


def t0(sql):
    return sql("SELECT t0_c FROM reports.t0")[0]["t0_c"]


@pytest.mark.parametrize("name", ["clean.csv", "excel_pt_br.csv", "report.xlsx", "us_units.txt"])
def test_one_result_four_ways(url, sql, cli, name):
    outcome = cli("ingest", MESSY / name)
    assert outcome.code == 0, outcome.err
    assert sql("SELECT t0_c, n_uncensored FROM reports.t0") == [
        {"t0_c": approx(-95.6, abs=0.05), "n_uncensored": 23}
    ]
    assert ("→ temperature_c" in outcome.out) == (name != "clean.csv")


def test_an_amendment_is_shown_kept_and_moves_t0(db, sql, cli, tmp_path):
    db.ingest(toughness())
    before = t0(sql)
    toughness(values=[40, *VALUES[1:]]).to_csv(tmp_path / "again.csv", index=False)
    out = cli("ingest", tmp_path / "again.csv", "--amend", "--reason", "typing error").out
    assert "0 new, 1 changed, 7 already stored" in out
    assert "specimen S1 of M: kjc_mpa_sqrt_m 72 → 40" in out
    assert t0(sql) > before
    assert sql("SELECT source_file, source_row FROM reports.specimens WHERE specimen = 'S1'") == [
        {"source_file": "again.csv", "source_row": 2}
    ]
    loaded, first, changed, second = cli("history", "M", "--format", "json").json()
    assert (loaded["action"], loaded["subject"], loaded["by"]) == ("loaded", "DataFrame", "tester")
    assert (changed["by"], changed["reason"]) == ("tester", "typing error")
    assert changed["detail"] == "kjc_mpa_sqrt_m 72 → 40, from again.csv"
    assert second["detail"].startswith(first["detail"].split(" (")[0] + " → ")
    assert "Reason: typing error" in cli("history", "M", "s1").out
    assert "typing error" not in cli("history", "M", "S2").out
    assert cli("history", "M", "S99").code == 1


def test_amending_one_form_of_a_quantity_clears_the_other(db, sql):
    db.ingest(toughness(values=[72], jc_kj_m2=22.7))
    again = toughness(values=[90], a_over_w=None, crack_length_mm=26.0)
    db.ingest(again, amend=True, reason="measured again")
    (row,) = sql("TABLE reports.specimens")
    assert (row["jc_kj_m2"], row["kjc_mpa_sqrt_m"], row["a_over_w"]) == (None, 90, approx(26 / 50.8))


def test_an_amendment_needs_a_reason(db):
    with pytest.raises(toughdb.ToughdbError, match="needs a reason"):
        db.ingest(toughness(), amend=True, reason=" ")


def test_a_dry_run_foretells_t0_and_stores_nothing(db, sql):
    db.ingest(toughness())
    before, stored = t0(sql), sql("TABLE lab.sources") + sql("TABLE derived.results")
    more = [toughness(values=[50, 55], first=20), toughness("New", first=40)]
    foretold = db.ingest(more, dry_run=True)
    assert sql("TABLE lab.sources") + sql("TABLE derived.results") + sql("TABLE derived.queue") == stored
    assert [change.t0_before_c for change in foretold.t0] == [before, None]
    done = db.ingest(more)
    assert (foretold.t0, foretold.tables, foretold.new_materials) == (done.t0, done.tables, ("New",))


def test_a_withdrawal_and_its_undoing(a508, sql, cli):
    before = t0(sql)
    assert "Dry run" in cli("withdraw", "A508-CAJM", "CV-13", "--reason", "r", "--dry-run").out
    assert t0(sql) == before
    out = cli("withdraw", "a508-cajm", "cv-13", "CV-11", "--reason", "wrong temperature").out
    assert "Withdrew PCCv test CV-13" in out and "(was −98.2 °C)" in out
    assert sql("SELECT n_tested FROM reports.t0") == [{"n_tested": 61}]
    assert sql(
        "SELECT used, reason, withdrawn_reason, jc_kj_m2 FROM reports.specimens WHERE specimen = 'CV-13'"
    ) == [{"used": False, "reason": "withdrawn", "withdrawn_reason": "wrong temperature", "jc_kj_m2": 92.4}]
    with pytest.warns(UserWarning, match="stays withdrawn .* `toughdb withdraw --undo` brings it back"):
        a508.ingest(A508)
    assert "withdrawn already" in cli("withdraw", "A508-CAJM", "CV-13", "--reason", "again").err

    assert cli("withdraw", "A508-CAJM", "CV-13", "CV-11", "--undo", "--reason", "log found").code == 0
    assert t0(sql) == before
    events = cli("history", "A508-CAJM", "CV-13", "--format", "json").json()
    assert [(e["action"], e["reason"]) for e in events if e["reason"]] == [
        ("withdrawn", "wrong temperature"),
        ("restored", "log found"),
    ]


def test_an_unclear_withdrawal_changes_nothing(db, sql, cli):
    db.ingest([toughness(), toughness(values=[60], geometry="SE(B)")])
    for arguments, message in (
        (["S2", "S1"], "2 rows match"),
        (["S2", "S99"], "nothing with specimen S99"),
        ([], "Say what is meant"),
        (["--where", "temperature_c=-60"], "9 rows match"),
        (["S1", "--kind", "other"], "no kind other"),
    ):
        outcome = cli("withdraw", "M", *arguments, "--reason", "r")
        assert (outcome.code, message in outcome.err) == (1, True)
    assert cli("withdraw", "M", "S1").code == 2
    assert sql("TABLE audit.toughness_tests") == []
    assert cli("withdraw", "M", "S1", "--geometry", "se(b)", "--reason", "r").code == 0
    assert len(sql("TABLE audit.toughness_tests")) == 1


def test_other_kinds_and_whole_files_can_be_withdrawn(a508, sql, cli):
    def withdraw(*arguments):
        return cli("withdraw", "A508-CAJM", *arguments, "--reason", "r").out

    assert "reading 358 µm (i) on CV-12" in withdraw("CV-12", "--where", "rwl_um=358")
    assert "content of Cu" in withdraw("--where", "element=cu")
    assert withdraw("--where", "source_file=properties.csv", "--all").count("Withdrew properties") == 4
    assert "no-yield" in sql("TABLE reports.t0")[0]["warnings"]


def test_a_corrected_reading_is_added_with_a_warning(db):
    reading = pd.DataFrame([{"material": "M", "specimen": "S1", "rwl_um": 100.0, "code": "c"}])
    db.ingest([toughness(), reading])
    with pytest.warns(UserWarning, match="added beside its stored readings"):
        db.ingest(reading.assign(rwl_um=110.0), amend=True, reason="misread")


def test_a_component_is_withdrawn_and_traced_by_its_name(db, sql, cli):
    parts = {
        "plant": "P",
        "component": ["Shell", "Nozzle"],
        "material": "M",
        "efpy": 32,
        "fluence_n_cm2": 1e19,
    }
    db.ingest(pd.DataFrame(parts))
    assert cli("withdraw", "M", "shell", "--reason", "replaced").code == 0
    assert sql("SELECT component FROM lab.components WHERE withdrawn_reason IS NOT NULL") == [
        {"component": "Shell"}
    ]
    assert "Reason: replaced" in cli("history", "M", "Shell").out
