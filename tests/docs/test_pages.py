"""The manual hangs together, and names only what exists."""

import ast
import re
import tomllib
from urllib.parse import unquote

import pytest
from typer.main import get_command

from tests.docs.pages import LANGUAGES, PAGES, anchors, blocks, code_spans, commands, links, name_of
from tests.paths import ROOT
from tools.warning_page import page as warning_page
from toughdb import mechanics
from toughdb.cli import app
from toughdb.faults import FaultCode

INDEX = ROOT / "docs/README.md"
TOUGHDB = get_command(app)


def flags_of(command):
    return {"--help"} | {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}


def all_flags(command):
    return flags_of(command).union(*map(all_flags, getattr(command, "commands", {}).values()))


def unknown_words(arguments):
    """The subcommands and flags among toughdb's arguments that it does not have."""
    command, unknown = TOUGHDB, []
    for word in arguments:
        if word.startswith("--"):
            if word.partition("=")[0] not in flags_of(command):
                unknown.append(word)
        elif hasattr(command, "commands"):
            if word not in command.commands:
                return [*unknown, word]
            command = command.commands[word]
    return unknown


def leads_somewhere(page, link):
    path, _, anchor = unquote(link).partition("#")
    target = (page.parent / path).resolve() if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_the_page_of_warnings_is_current():
    saved = (ROOT / "docs/reference/warnings.md").read_text(encoding="utf-8")
    assert saved == warning_page(), "run `make docs`"


def test_links_lead_to_files_and_headings():
    found = [(page, link) for page in PAGES for link in links(page)]
    assert any("#" in link for _, link in found)
    assert [(name_of(page), link) for page, link in found if not leads_somewhere(page, link)] == []


def test_the_index_leads_to_every_page():
    listed = {(INDEX.parent / link.partition("#")[0]).resolve() for link in links(INDEX)}
    assert {*PAGES} - listed - {INDEX, ROOT / "README.md"} == set()


def test_pointers_from_the_code_lead_to_pages():
    folders = ("service", "workers", "migrations", "benchmarks", "tools")
    files = [ROOT / "docker-compose.yml", *(f for folder in folders for f in (ROOT / folder).rglob("*.py"))]
    named = {name for f in files for name in re.findall(r"docs/[\w/-]+\.md", f.read_text(encoding="utf-8"))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_every_block_has_a_language_that_the_tests_know():
    assert [block.place for page in PAGES for block in blocks(page) if block.language not in LANGUAGES] == []


def test_python_and_toml_parse_even_where_they_are_not_run():
    parsers = {"python": ast.parse, "toml": tomllib.loads}
    found = [block for page in PAGES for block in blocks(page) if block.language in parsers]
    assert found
    for block in found:
        assert parsers[block.language](block.text), block.place


def test_commands_that_are_not_run_have_real_flags():
    calls = [
        (block.place, words[words.index("toughdb") + 1 :])
        for page in PAGES
        for block in blocks(page)
        if block.language == "sh" and not block.runs
        for words in commands(block)
        if "toughdb" in words
    ]
    assert calls
    assert [(place, unknown) for place, words in calls if (unknown := unknown_words(words))] == []


@pytest.mark.parametrize(
    ("arguments", "unknown"),
    [("--demo serve --hots x", ["--hots"]), ("db bakup a.zip", ["bakup"]), ("show --role x", ["--role"])],
)
def test_a_wrong_command_or_flag_is_noticed(arguments, unknown):
    assert unknown_words(arguments.split()) == unknown


def test_flags_named_in_sentences_exist():
    of_celery_and_docker = {"--beat", "--schedule", "--scale"}
    named = {
        (name_of(page), flag)
        for page in PAGES
        if page.name != "development.md"
        for span in code_spans(page)
        if span.startswith(("--", "toughdb "))
        for flag in re.findall(r"--[a-z][a-z0-9-]*", span)
    }
    known = all_flags(TOUGHDB) | of_celery_and_docker
    assert named
    assert [(page, flag) for page, flag in named if flag not in known] == []


def test_every_command_is_listed():
    listed = {span.split()[0] for span in code_spans(ROOT / "docs/reference/commands.md")}
    assert set(TOUGHDB.commands) - listed == set()


def test_every_code_of_a_fault_is_listed():
    assert set(FaultCode) - set(code_spans(ROOT / "docs/reference/faults.md")) == set()


def test_every_public_name_of_the_mechanics_is_listed():
    assert set(mechanics.__all__) - set(code_spans(ROOT / "docs/reference/python.md")) == set()
