"""The pages of the manual, taken apart into code blocks, links and headings.

A block's language says what the tests do with it:

    sh, python   is run, in the order of the page, in a folder and a database of the page's own
    sql          is run on the demo's data
    csv          is loaded, or saved for a later command to load
    text         is what the block above prints; a line of `…` stands for lines left out
    toml         is parsed
    equation, mermaid   is no example

A comment on the line above a block can say `not run: REASON`, `file: NAME` or `exit code: N`.
"""

import re
import shlex
from dataclasses import dataclass
from functools import cache

from markdown_it import MarkdownIt

from tests.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
RUNNABLE = {"sh", "python", "sql", "csv"}
LANGUAGES = RUNNABLE | {"text", "toml", "equation", "mermaid"}
NOT_RUN = {"docs/development.md": "its recipes change the source, and run the tests"}
"""Whole pages, each with its reason."""


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    text: str
    marks: dict[str, str]

    @property
    def runs(self):
        return self.language in RUNNABLE and "not run" not in self.marks


def name_of(page):
    return str(page.relative_to(ROOT))


@cache
def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    """Fenced and indented blocks. An indented one has no language."""
    found, above = [], ""
    for token in tokens(page):
        if token.type in ("fence", "code_block"):
            marks = dict(re.findall(r"<!-- (not run|file|exit code): (\S.*?) -->", above))
            if name_of(page) in NOT_RUN:
                marks["not run"] = NOT_RUN[name_of(page)]
            found.append(Block(f"{name_of(page)}:{token.map[0] + 1}", token.info, token.content, marks))
        above = token.content if token.type == "html_block" else ""
    return found


def commands(block):
    """The words of each command in a block of shell."""
    lines = block.text.replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def _inline(page):
    return [child for token in tokens(page) for child in token.children or ()]


def code_spans(page):
    return [token.content for token in _inline(page) if token.type == "code_inline"]


def links(page):
    """The targets of links and images, but for those on other sites."""
    targets = [token.attrs.get("href") or token.attrs.get("src") for token in _inline(page)]
    targets += re.findall(r'<img src="([^"]+)"', page.read_text(encoding="utf-8"))
    return [target for target in targets if target and "://" not in target]


def anchors(page):
    """The anchors that GitHub gives the headings."""
    parsed = tokens(page)
    titles = [parsed[i + 1].content for i, token in enumerate(parsed) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}
