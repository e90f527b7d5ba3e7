"""Stored text cannot steer a terminal, and reaches a file unchanged."""

import csv
import io
import json
import sys

from toughdb.cli.output import Format, print_rows

TEXT = "a\x1b[2J\x9b2J\x7f\rb"


def test_json_escapes_every_control_character_without_loss(capsys):
    print_rows(["note"], [[TEXT]], Format.JSON)
    out = capsys.readouterr().out
    assert (out.replace("\n", "").isprintable(), json.loads(out)) == (True, [{"note": TEXT}])


def test_csv_is_exact_in_a_pipe_and_harmless_on_a_terminal(capsys, monkeypatch):
    print_rows(["note"], [[TEXT]], Format.CSV)
    assert list(csv.reader(io.StringIO(capsys.readouterr().out, newline=""))) == [["note"], [TEXT]]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_rows(["note"], [[TEXT]], Format.CSV)
    assert capsys.readouterr().out == 'note\n"a\ufffd[2J\ufffd2J\ufffd\ufffdb"\n'
