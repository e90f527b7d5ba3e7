"""The plugin that applies every remedy can fail, and does see the refusals of other tests."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

from tests import remedies
from tests.paths import ROOT
from tests.readers.samples import one_test, read
from tests.samples import toughness
from toughdb import InputError
from toughdb.faults import Want
from toughdb.readers import ReadOptions, read_file

_UNSOUND_TEST = """
from tests.readers.samples import one_test, read
from toughdb.faults import Want
from toughdb.readers.tables import columns

def test_only_meets_the_refusal(monkeypatch):
    monkeypatch.setattr(columns, "ask_unit", lambda *_, **__: columns.Phrase(Want("dates", value="dmy")))
    assert read(one_test({"Yield": "200"})).faults
"""


@pytest.mark.parametrize(
    ("wants", "failures"),
    [
        ([Want("unit", "Yield")], 0),
        ([Want("unit", "Yield", "mm")], 1),
        ([Want("unit", "Yield", choices=("furlong",))], 1),
        ([Want("unit", "Yield", "MPa"), Want("decimal", value="point")], 1),
        ([Want("unit", "Yield", "MPa", need="a"), Want("decimal", value="point", need="b")], 0),
    ],
)
def test_each_alternative_must_settle_the_fault(wants, failures):
    content = one_test({"Yield": "200"}).encode()
    (fault,) = read(content).faults

    def retry(options, _amend):
        return [replace(f, wants=tuple(wants)) for f in read_file.__wrapped__("f", content, options).faults]

    trials = remedies.Trials()
    trials.apply([replace(fault, wants=tuple(wants))], ReadOptions(), retry)
    assert len(trials.failures) == failures


def test_a_refusal_by_the_database_is_tried_and_leaves_nothing(db, sql):
    db.ingest(toughness(values=[70]))
    with pytest.raises(InputError):
        db.ingest(toughness(values=[80]))
    assert remedies.current().applied == 1
    assert sql("SELECT * FROM audit.toughness_tests") == []


def test_other_tests_are_covered_unasked_and_fail_by_a_useless_remedy(tmp_path):
    (unsound := tmp_path / "test_unsound.py").write_text(_UNSOUND_TEST)
    files = ["tests/readers/test_refusals.py", "tests/readers/test_faults.py", unsound]
    command = [sys.executable, "-m", "pytest", "-q", "-c", "pyproject.toml", "-p", "no:cacheprovider", *files]
    out = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    assert "A remedy does not work" in out
    assert re.search(r"\b1 failed", out)
    assert int(re.search(r"(\d+) remedies were applied", out)[1]) >= 30
