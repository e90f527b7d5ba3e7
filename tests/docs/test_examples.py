"""Every example runs, and prints what its page shows. `pages.py` gives the rules."""

import os
import re
import shutil
import sys
from contextlib import redirect_stderr
from pathlib import Path

import psycopg
import pytest

import toughdb
from tests.docs.pages import PAGES, blocks, commands, name_of
from tests.paths import ROOT
from tests.servers import new_database
from toughdb.demo import A508, SYNTHETIC
from toughdb.settings import Settings


@pytest.fixture(scope="module")
def loaded_demo(server, template):
    with new_database(server, template) as url:
        with toughdb.connect(url) as db:
            db.ingest([A508, SYNTHETIC])
        yield url


@pytest.fixture
def demo(server, loaded_demo, monkeypatch):
    """A copy of the demo's data, which `--demo` opens in place of starting a server of its own."""
    with new_database(server, loaded_demo) as url:
        monkeypatch.setattr(Settings, "for_demo", lambda self: self.model_copy(update={"database_url": url}))
        yield url


class Reader:
    """Follows a page from top to bottom. Each method takes a block of its language, and gives what it printed."""

    def __init__(self, cli, capfd, monkeypatch, demo):
        self.cli, self.capfd, self.monkeypatch, self.demo = cli, capfd, monkeypatch, demo
        self.names = {}

    def sh(self, block):
        printed = ""
        for words in commands(block):
            match [os.path.expanduser(word) for word in words]:  # noqa: PTH111 (most words are no paths)
                case ["toughdb", *arguments]:
                    with redirect_stderr(sys.stdout):  # in one stream, as a terminal shows them
                        outcome = self.cli(*arguments)
                    assert outcome.code == int(block.marks.get("exit code", 0)), (words, outcome.out)
                    printed += outcome.out
                case ["cp", "-r", source, target]:
                    shutil.copytree(ROOT / source, target)
                case ["cd", folder]:
                    self.monkeypatch.chdir(folder)
                case ["export", setting]:
                    self.monkeypatch.setenv(*setting.split("=", 1))
                case _:
                    pytest.fail(f"{block.place}: cannot run {words}. Put <!-- not run: REASON --> above it.")
        return printed

    def python(self, block):
        self.capfd.readouterr()
        exec(compile(block.text, block.place, "exec"), self.names)
        return self.capfd.readouterr().out

    def sql(self, block):
        with psycopg.connect(self.demo, autocommit=True) as connection:
            cursor = connection.execute(block.text)
            for _ in cursor.results():
                assert cursor.rowcount != 0, f"{cursor.statusmessage}: no row was found or changed"
        return ""

    def csv(self, block):
        path = Path(block.marks.get("file", "example.csv"))
        path.write_text(block.text, encoding="utf-8")
        if "file" not in block.marks:
            outcome = self.cli("ingest", path)
            assert outcome.code == 0, outcome.err
        return ""


def shows(shown, printed):
    """Whether `shown` is all that was printed, but for its lines of `…`. Wrapping and the clock do not count."""

    def plain(text):
        return " ".join(re.sub(r"\d{4}-\d\d-\d\d \d\d:\d\d UTC +\S+", "WHEN WHO", text).split())

    parts = re.split(r"^ *…$", shown, flags=re.MULTILINE)
    return re.fullmatch(".*".join(re.escape(plain(part)) for part in parts), plain(printed)) is not None


@pytest.mark.parametrize(
    ("shown", "same"),
    [
        ("a 1\nb 2\nc 3", True),
        ("a 1\n…", True),
        ("…\nb 2\n…", True),
        ("a 1\nc 3", False),
        ("…\nb 7\n…", False),
    ],
)
def test_shown_output_may_leave_lines_out_only_where_it_says_so(shown, same):
    assert shows(shown, "a 1\nb  2\nc 3\n") is same


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(b.runs or b.language == "text" for b in blocks(page))], ids=name_of
)
def test_the_examples_run_and_print_what_is_shown(page, url, demo, cli, capfd, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    reader = Reader(cli, capfd, monkeypatch, demo)
    printed = None
    for block in blocks(page):
        if block.language == "text":
            assert printed is not None, f"{block.place} shows output, but the block above it is not run"
            assert shows(block.text, printed), f"{block.place} differs from:\n{printed}"
            continue
        try:
            printed = getattr(reader, block.language)(block) if block.runs else None
        except Exception as error:
            error.add_note(f"in the example at {block.place}")
            raise


def test_the_plain_sql_example_corrects_and_withdraws_its_test(a508, sql):
    sql(next(b.text for b in blocks(ROOT / "docs/how-to/sql.md") if b.text.startswith("INSERT")))
    a508.recompute()
    assert sql("SELECT jc_kj_m2, reason FROM reports.specimens WHERE specimen = 'CT-99'") == [
        {"jc_kj_m2": 49, "reason": "withdrawn"}
    ]
