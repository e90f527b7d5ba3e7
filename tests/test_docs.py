"""The docs' examples run, and their links lead somewhere."""

import re

from tests.paths import ROOT
from tools.warning_page import page
from toughdb import mechanics


def blocks(name, language):
    return re.findall(
        rf"```{language}\n(.*?)```", (ROOT / "docs" / name).read_text(encoding="utf-8"), re.DOTALL
    )


def test_the_page_of_warnings_is_current():
    assert (ROOT / "docs/reference/warnings.md").read_text(encoding="utf-8") == page(), "run `make docs`"


def test_links_lead_to_files():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [
        (p, link) for p in pages for link in re.findall(r"\]\(([^)#:]+)[)#]", p.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(p.name, link) for p, link in links if not (p.parent / link).exists()] == []


def test_the_python_examples_run(url, capsys):
    for block in blocks("reference/python.md", "python"):
        exec(block, {})
    assert "toughness, 3 new" in capsys.readouterr().out


def test_every_public_name_of_the_mechanics_is_listed():
    text = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    assert [name for name in mechanics.__all__ if f"`{name}`" not in text] == []


def test_the_plain_sql_example_runs(a508, sql):
    sql(blocks("reference/schema.md", "sql")[0])
    a508.recompute()
    assert sql("SELECT jc_kj_m2, reason FROM reports.specimens WHERE specimen = 'CT-99'") == [
        {"jc_kj_m2": 49, "reason": "withdrawn"}
    ]
