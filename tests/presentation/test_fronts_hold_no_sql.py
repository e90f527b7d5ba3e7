import ast
import re
from pathlib import Path

import toughdb
import toughdb_migrations

SOURCE = Path(toughdb.__file__).parent
STATEMENT = re.compile(r"\b(SELECT|INSERT INTO|DELETE FROM|UPDATE \S+ SET|ORDER BY|OFFSET)\b")
QUERY_FOR_THE_USER_TO_TYPE = re.compile(r"\bsql ['\"]SELECT")
RUNS_SQL = {"execute", "cursor", "records", "scalar", "SQL"}
SORTS_BY_NUMBER = re.compile(r"ORDER BY\s+(?:[^\s,;()]+(?:\([^()]*\))?(?: [A-Z]+)*,\s*)*\d+\b")
ONLY_COLUMN_NUMBERS = re.compile(r"\d+( DESC)?(, \d+( DESC)?)*")


def nodes(folder):
    files = sorted(folder.rglob("*.py"))
    assert files
    for file in files:
        name = file.relative_to(SOURCE)
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            yield f"{name}:{getattr(node, 'lineno', 0)}", node


def text(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def called(node):
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""


def test_the_terminal_and_the_pages_hold_no_sql():
    assert [
        where
        for front in ("cli", "web", "presentation")
        for where, node in nodes(SOURCE / front)
        if called(node) in RUNS_SQL
        or (STATEMENT.search(text(node)) and not QUERY_FOR_THE_USER_TO_TYPE.search(text(node)))
    ] == []


def test_no_query_sorts_by_column_number():
    def by_number(node):
        if called(node) == "rows_of":
            return any(ONLY_COLUMN_NUMBERS.fullmatch(text(part)) for part in ast.walk(node))
        return SORTS_BY_NUMBER.search(text(node))

    assert [where for where, node in nodes(SOURCE) if by_number(node)] == []


def test_no_view_sorts_by_column_number():
    files = Path(toughdb_migrations.__file__).parent.rglob("*.sql")
    views = [
        view
        for file in files
        for view in re.findall(
            r"CREATE (?:OR REPLACE )?VIEW .*?;$", file.read_text(encoding="utf-8"), re.S | re.M
        )
    ]
    assert views
    assert [view.partition("\n")[0] for view in views if SORTS_BY_NUMBER.search(view)] == []
