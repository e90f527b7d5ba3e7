"""Everything that a program may rely on, as lines of text. A later release must still give every line."""

import contextlib
import dataclasses
import enum
import importlib
import inspect
import io
import json
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from tests.samples import tensile_curve, toughness
from toughdb import mechanics
from toughdb.cli import app
from toughdb.database import Database
from toughdb.db.queries.browse import catalog
from toughdb.db.session import Session
from toughdb.demo import A508, SYNTHETIC
from toughdb.operations.changes.load import load
from toughdb.readers import KINDS, ReadOptions
from toughdb.web.app import create_app

RECORDS = Path(__file__).parent.parent / "tests/data/releases"

_PUBLIC_MODULES = ["toughdb", "toughdb.mechanics"]
# The first release's docs showed these paths too. They keep the names that they had then, and gain none.
_FIRST_MODULES = [
    *(f"toughdb.mechanics.{name}" for name in ("t0", "e1921_97", "properties", "specimen", "cleavage")),
    *(f"toughdb.mechanics.jq_{name}" for name in ("prediction", "constraint", "field", "model")),
    "toughdb.mechanics.tensile",
    "toughdb.mechanics.flaws.inputs",
    *(f"toughdb.operations.{name}" for name in ("plan", "predict", "etm")),
]

_CRACK = "--geometry CT --thickness-mm 25 --width-mm 50 --crack-length-mm 25 --force-n 30000"
_STEEL = "--yield-mpa 500 --uts-mpa 650 --modulus-gpa 200"
_JSON_COMMANDS = [
    "ingest --dry-run",
    "history A508-CAJM",
    "plan A508-CAJM --temperature-c -90",
    "predict A508-CAJM --to-temperature-c -100 --percentile 50",
    "inhomogeneity A508-CAJM",
    "assess --case SYNTHETIC-quarter-wall",
    f"assess {_CRACK} {_STEEL} --t0-c -60 --temperature-c -40",
    f"etm {_CRACK} {_STEEL} --etm-n 0.1 --jc-kj-m2 200 --j-r-curve 250 0.5 --max-growth-mm 5"
    " --compliance-mm-n 1e-5 --epri-factor 1.2",
    "status",
]
REQUIRES = " requires "
"""Marks the one kind of line that a later release may not add to either: a callable's required arguments."""


def recorded(release: str) -> list[str]:
    return list(json.loads((RECORDS / f"{release}.json").read_text(encoding="utf-8")))


def load_samples(session: Session) -> None:
    load(session, [A508, SYNTHETIC, tensile_curve("SYNTHETIC-tensile", points=400)], ReadOptions())


def public_names(session: Session) -> list[str]:
    """`session` holds the samples, and is on the database that the environment names."""
    views = catalog(session.connection).values()
    return sorted(
        {
            *_flags(typer.main.get_command(app), "toughdb"),
            *_python(),
            *(f"reports.{v.name}.{column.name} {column.type}" for v in views for column in v.columns),
            *(f"input {kind.name}.{column}" for kind in KINDS.values() for column in kind.template),
            *(f"warning {code}" for code in mechanics.WarningCode),
            *_command_keys(),
            *_web(session),
        }
    )


def _flags(command: Any, path: str) -> Iterator[str]:
    yield path
    for position, parameter in enumerate(p for p in command.params if not p.opts[0].startswith("-")):
        yield f"{path} argument {position} {parameter.name}"
    for parameter in command.params:
        yield from (
            f"{path} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts) if flag[0] == "-"
        )
    for name, other in getattr(command, "commands", {}).items():
        yield from _flags(other, f"{path} {name}")


def _python() -> Iterator[str]:
    names = [(path, name) for path in _PUBLIC_MODULES for name in importlib.import_module(path).__all__]
    first = (line.rpartition(".") for line in recorded("0006"))
    names += [(path, name) for path, _, name in first if path in _FIRST_MODULES and name.isidentifier()]
    for path, name in names:
        if hasattr(module := importlib.import_module(path), name):
            yield f"{path}.{name}"
            yield from _described(f"{path}.{name}", getattr(module, name))
    yield from _described("toughdb.connect()", Database, constructed=False)


def _described(name: str, thing: Any, constructed: bool = True) -> Iterator[str]:
    if inspect.isfunction(thing):
        yield from _signature(name, thing)
        yield from _attributes(f"{name}()", _hints(thing).get("return"))
    elif inspect.isclass(thing):
        if constructed and inspect.isfunction(thing.__init__) and not issubclass(thing, enum.Enum):
            yield from _signature(name, thing)
        yield from _attributes(name, thing)
        for method, function in inspect.getmembers(thing, inspect.isfunction):
            if method[0] != "_":
                yield from _described(f"{name}.{method}", function)


def _signature(name: str, function: Any) -> Iterator[str]:
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters):
        yield f"{name}({parameter.name})"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name}({parameter.name} at {position})"
        if isinstance(parameter.default, str | float | int):
            yield f"{name}({parameter.name}={parameter.default!r})"
    yield from (f"{name}{REQUIRES}{p.name}" for p in parameters if p.default is p.empty)


def _hints(thing: Any) -> dict[str, Any]:
    try:
        return typing.get_type_hints(thing)
    except (NameError, TypeError):  # some type is imported only for the type checker
        return dict(thing.__annotations__)


def _attributes(name: str, hint: Any, within: tuple[type, ...] = ()) -> Iterator[str]:
    """What can be read from a value of this type, by the way to it: a result's class may be renamed."""
    for argument in typing.get_args(hint):
        yield from _attributes(name, argument, within)
    if not inspect.isclass(hint) or not hint.__module__.startswith("toughdb") or hint in within:
        return
    if issubclass(hint, enum.Enum):
        if not within or hint is not mechanics.WarningCode:
            yield from (f"{name}.{member.name} = {member.value}" for member in hint)
        return
    fields = [field.name for field in dataclasses.fields(hint)] if dataclasses.is_dataclass(hint) else []
    for member in (*fields, *(m for m, _ in inspect.getmembers(hint, inspect.isdatadescriptor))):
        if member[0] != "_":
            yield f"{name}.{member}"
            yield from _attributes(f"{name}.{member}", _hints(hint).get(member), (*within, hint))


def _keys(path: str, value: Any) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", item)


def _command_keys() -> Iterator[str]:
    for command in _JSON_COMMANDS:
        name, *arguments = command.split()
        arguments += [str(A508)] if name == "ingest" else []
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            app([name, *arguments, "--format", "json"], standalone_mode=False)
        yield from _keys(f"json toughdb {name} ", json.loads(printed.getvalue()))


def _web(session: Session) -> Iterator[str]:
    application = create_app(session.settings)
    for route in iter_route_contexts(application.routes):
        yield from (f"route {method} {route.path}" for method in route.methods or ())
    for path, methods in application.openapi()["paths"].items():
        for method, operation in methods.items():
            yield from (f"route {method.upper()} {path} {p['name']}" for p in operation.get("parameters", ()))
    table = toughness().to_csv(index=False)
    with TestClient(application, base_url="http://127.0.0.1:8000") as client:
        for path in ("/api/v1/health", "/api/v1/views", "/api/v1/views/t0", "/api/v1/views/none"):
            yield from _keys(f"json GET {path} ", client.get(path).json())
        for content in (table, table.replace("25.4", "thick")):
            answer = client.post("/api/v1/ingest?filename=tests.csv&dry_run=true", content=content)
            yield from _keys(f"json POST /api/v1/ingest {answer.status_code} ", answer.json())
