"""Loading files over HTTP."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from toughdb.errors import ToughdbError
from toughdb.faults import DateOrder, DecimalMark
from toughdb.formatting import named_values
from toughdb.ingest.inputs import Upload
from toughdb.ingest.summary import IngestSummary
from toughdb.operations.changes.load import checked_reason, load
from toughdb.operations.changes.profiles import Saving
from toughdb.readers import ReadOptions
from toughdb.web.api.security import TOKEN
from toughdb.web.context import writing
from toughdb.web.failures import documented
from toughdb.web.forms import sent_files, whole_form

router = APIRouter(dependencies=TOKEN)

_FILE = {"type": "string", "format": "binary"}
_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": {
            "schema": {
                "type": "object",
                "properties": {"files": {"type": "array", "items": _FILE}},
                "required": ["files"],
            }
        },
        "application/octet-stream": {"schema": _FILE},
    },
}


class Options(BaseModel):
    """A misspelt option is refused, lest a dry run be stored."""

    model_config = ConfigDict(extra="forbid")

    set: list[str] = Field([], description="COLUMN=VALUE: a value that the file lacks.")
    map: list[str] = Field([], description="HEADER=COLUMN: the meaning of a header.")
    unit: list[str] = Field([], description="HEADER=UNIT: the unit of a column.")
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    encoding: str | None = None
    sheet: list[str] = Field([], description="The only sheets to read.")
    split_by: list[str] = Field([], description="Headers whose values part the tests into conditions.")
    skip_faulty: bool = Field(False, description="Store the sound rows, and list the others.")
    profile: str | None = Field(None, description="Read by this profile, which must fit a table.")
    no_profile: bool = Field(False, description="Apply no profile.")
    save_profile: str | None = Field(
        None, description="Keep the options for later tables with these headers."
    )
    keep_set: list[str] = Field([], description="Columns whose given value the saved profile keeps too.")
    dry_run: bool = False
    amend: bool = False
    reason: str | None = Field(None, description="Why, with amend.")
    wait: bool = Field(False, description="Answer only once the workers have the results.")
    filename: str | None = Field(None, description="The file's name, where the body is the file itself.")


@router.post("/ingest", responses=documented(413), openapi_extra={"requestBody": _BODY})
async def ingest(request: Request, options: Annotated[Options, Query()]) -> IngestSummary:
    """Store the files, all or none. The options are the flags of `toughdb ingest`, and may also be form fields."""
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        async with whole_form(request) as form:
            uploads = [Upload(name, await file.read()) for name, file in sent_files(form)]
            given = options.model_dump()
            for key, value in form.multi_items():
                if isinstance(value, str):
                    given[key] = [*given[key], value] if isinstance(given.get(key), list) else value
        options = Options.model_validate(given)
    elif options.filename:
        uploads = [Upload(options.filename, await request.body())]
    else:
        raise ToughdbError(
            "Send the files as multipart/form-data, or one file as the body with ?filename=NAME."
        )
    return await run_in_threadpool(_store, request, uploads, options)


def _store(request: Request, uploads: list[Upload], options: Options) -> IngestSummary:
    if options.reason and not options.amend:
        raise ToughdbError("A reason goes with amend=true.")
    values, columns, units = (named_values(name, getattr(options, name)) for name in ("set", "map", "unit"))
    marks = options.decimal, options.dates, options.encoding
    parts = tuple(options.sheet), tuple(options.split_by)
    reading = ReadOptions(
        values, columns, units, *marks, *parts, options.skip_faulty, options.profile, options.no_profile
    )
    saving = Saving(options.save_profile, tuple(options.keep_set))
    reason = checked_reason(options.reason) if options.amend else None
    with writing(request) as session:
        return load(
            session,
            uploads,
            reading,
            amend_reason=reason,
            saving=saving,
            dry_run=options.dry_run,
            wait=options.wait,
        )
