"""Upload: send files, see how they are read, supply what is missing, and confirm."""

import shutil
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams

from toughdb.db.queries.browse import materials_named, t0_of
from toughdb.errors import InputError, ToughdbError, UnavailableError
from toughdb.export.files import write_sheets
from toughdb.export.tables import templates
from toughdb.faults import Want, reworded, wants_of
from toughdb.folding import fold_faults, fold_notes
from toughdb.formatting import named_values
from toughdb.ingest.summary import IngestSummary, TableSummary
from toughdb.operations.changes.load import checked_reason, load
from toughdb.operations.changes.profiles import Saving, list_profiles
from toughdb.presentation import loading
from toughdb.readers import KINDS, ReadOptions
from toughdb.web import sections
from toughdb.web.context import reading, writing
from toughdb.web.downloads import attachment
from toughdb.web.forms import sent_files, whole_form
from toughdb.web.pages.pending import watched
from toughdb.web.render import page
from toughdb.web.staging import Staged
from toughdb.web.tables import PageTable
from toughdb.web.wanted import CHOICES, LABELS, Field, as_field, wanted_fields, wanted_ticks

router = APIRouter()

_PAIRS = ("set", "map", "unit")
_LISTS = ("sheet", "split_by", "keep_set")
_MOST_ROWS = 200
_OFFERED = sorted(
    {name for kind in KINDS.values() for name in kind.template}
    | {"area_mm2", "diameter_mm", "gauge_length_mm"}
)


def _staged(request: Request, key: str) -> Staged:
    staged: Staged = request.app.state.staging.get(request.state.visitor.name, key)
    return staged


def _pairs(given: QueryParams, option: str) -> list[tuple[str, str]]:
    rows = zip(given.getlist(f"{option}_name"), given.getlist(f"{option}_value"), strict=False)
    return [(name, value) for name, value in rows if name.strip() and value.strip()]


def _listed(given: QueryParams, option: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(value for value in given.getlist(option) if value.strip()))


def _load(request: Request, staged: Staged, *, dry_run: bool) -> IngestSummary:
    """The options stand in the address, so a confirmation stores exactly what its preview showed."""
    given = request.query_params
    values, columns, units = (
        named_values(option, [f"{name}={value}" for name, value in _pairs(given, option)])
        for option in _PAIRS
    )
    decimal, dates, encoding = (given.get(n, "").strip() or None for n in ("decimal", "dates", "encoding"))
    profile, saved = (given.get(name, "").strip() or None for name in ("profile", "save_profile"))
    sheets, splits, kept = (_listed(given, option) for option in _LISTS)
    skip, no_profile = (bool(given.get(name)) for name in ("skip_faulty", "no_profile"))
    options = ReadOptions(
        values, columns, units, decimal, dates, encoding, sheets, splits, skip, profile, no_profile
    )
    saving = Saving(saved, kept)
    reason = checked_reason(given["reason"]) if given.get("reason", "").strip() else None
    with writing(request) as session:
        return load(session, staged.uploads(), options, amend_reason=reason, saving=saving, dry_run=dry_run)


@router.get("/upload")
def ask(request: Request) -> Response:
    return page(request, "upload.html", title="Upload", limit=request.app.state.pool.settings.max_upload_mb)


@router.get("/templates.xlsx")
def blank_tables() -> Response:
    with TemporaryDirectory() as folder:
        write_sheets(templates(), path := Path(folder, "toughdb-templates.xlsx"))
        return Response(
            path.read_bytes(), media_type="application/octet-stream", headers=attachment(path.name)
        )


@router.post("/upload")
async def receive(request: Request) -> Response:
    async with whole_form(request) as form:
        files = [(name, file.file) for name, file in sent_files(form)]
        key = await run_in_threadpool(request.app.state.staging.add, request.state.visitor.name, files)
    return RedirectResponse(f"/upload/{key}", 303)


@router.get("/upload/{key}")
def preview(request: Request, key: str) -> Response:
    staged = _staged(request, key)
    with staged.busy:
        return _stored(request, staged.stored) if staged.stored else _preview(request, staged)


def _preview(request: Request, staged: Staged) -> Response:
    summary, faults, causes, problem, verdict = None, [], [], None, ""
    try:
        summary = _load(request, staged, dry_run=True)
    except InputError as error:
        faults = [fault.worded(as_field) for fault in error.faults]
        verdict = reworded(error.verdict, as_field).partition(". ")[2]
        causes = [reworded(text, as_field) for text in error.warnings]
    except UnavailableError:
        raise
    except ToughdbError as error:
        problem = error.worded(as_field)
    given = request.query_params
    wants = [want for fault in faults for want in fault.wants]
    if summary:
        wants = [want for remark in (*summary.warnings, *summary.notes) for want in wants_of(remark)]
        summary = summary.worded(as_field)
    keepable = [Want("keep_set", None, column.strip()) for column, _ in _pairs(given, "set")]
    with reading(request) as connection:
        profiles = [profile.name for profile in list_profiles(connection)]
    return page(
        request,
        "preview.html",
        title="Check the upload",
        names=staged.names,
        summary=summary,
        problem=problem,
        faults=PageTable(loading.FAULTS, [vars(f) for f in fold_faults(faults)], most=_MOST_ROWS),
        fault_count=len(faults),
        verdict=verdict,
        notes=fold_notes(summary.notes) if summary else [],
        tables=_tables(summary) if summary else [],
        rows=_field_rows(given, wanted_fields(wants)),
        ticks={option: wanted_ticks(option, _listed(given, option), wants + keepable) for option in _LISTS},
        profiles=profiles,
        causes=causes,
        wanted=bool(wants),
        labels=LABELS,
        choices=CHOICES,
        given=given,
        query=request.url.query,
        columns=_OFFERED,
    )


def _field_rows(given: QueryParams, wanted: Sequence[Field]) -> dict[str, list[tuple[str, str]]]:
    """What was given, what is still called for, and an empty line."""
    rows = {option: _pairs(given, option) for option in _PAIRS}
    for option, name, value in wanted[:_MOST_ROWS]:
        if option in rows and not any(name == n or value == v for n, v in _pairs(given, option)):
            rows[option].append((name, value))
    return {option: [*pairs, ("", "")] for option, pairs in rows.items()}


def _tables(summary: IngestSummary) -> list[PageTable]:
    moves = PageTable(loading.T0_PREVIEWED, [asdict(t) for t in summary.t0], most=_MOST_ROWS)
    return [*_skipped(summary), moves, *map(_reading_of, summary.tables[:_MOST_ROWS])]


def _skipped(summary: IngestSummary) -> list[PageTable]:
    return [
        PageTable(loading.SKIPPED, [vars(f) for f in fold_faults(summary.skipped)], most=_MOST_ROWS),
        PageTable(loading.LOSSES, [vars(loss) for loss in summary.losses], most=_MOST_ROWS),
    ]


def _reading_of(table: TableSummary) -> PageTable:
    rows = [asdict(column) | {"column": column.column or "kept unread"} for column in table.columns]
    return PageTable(replace(loading.COLUMNS_READ, title=str(table)), rows)


@router.post("/upload/{key}")
def confirm(request: Request, key: str) -> Response:
    staged = _staged(request, key)
    try:
        with staged.busy:
            staged.stored = staged.stored or _load(request, staged, dry_run=False).worded(as_field)
    except InputError:  # something else was stored since the preview, which will now show the conflict
        return RedirectResponse(f"/upload/{key}?{request.url.query}", 303)
    shutil.rmtree(staged.folder, ignore_errors=True)
    return RedirectResponse(f"/upload/{key}", 303)


def _stored(request: Request, summary: IngestSummary) -> Response:
    before = {change.data_set_id: change.t0_before_c for change in summary.t0[:_MOST_ROWS]}
    with reading(request) as connection:
        rows, stored = t0_of(connection, before), materials_named(connection, summary.materials[:_MOST_ROWS])
        watch = watched(connection, [row["id"] for row in stored])
    now: list[Any] = [
        row
        | {"t0_before_c": before[row["data_set_id"]]}
        | ({"t0_c": None, "valid": None, "homogeneous": None} if row["stale"] else {})
        for row in rows
    ]
    results = PageTable(loading.T0_STORED, now, links={"material": sections.data_set_link})
    materials = [(row["material"], sections.material_link(row)) for row in stored]
    return page(
        request,
        "stored.html",
        title="Stored",
        summary=summary,
        results=results,
        skipped=_skipped(summary),
        materials=materials,
        watch=watch,
    )
