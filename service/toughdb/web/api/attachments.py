"""Attaching files over HTTP, and serving them."""

from fastapi import APIRouter, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from toughdb.db.queries.attachments import attachment_content
from toughdb.errors import ToughdbError
from toughdb.ingest.inputs import Upload
from toughdb.operations.changes import attach as attaching
from toughdb.operations.changes.change import ChangeSummary
from toughdb.operations.changes.edit import selection_of
from toughdb.web.api.change import ChangeRequest, perform
from toughdb.web.api.security import TOKEN
from toughdb.web.context import Id, reading
from toughdb.web.downloads import attachment
from toughdb.web.failures import documented
from toughdb.web.forms import sent_files, whole_form

router = APIRouter(dependencies=TOKEN)

# Should a browser show the file after all, it has no origin, and can run and load nothing.
_INERT = {"Content-Security-Policy": "sandbox; default-src 'none'; frame-ancestors 'none'"}


class AttachRequest(ChangeRequest):
    """The arguments of `toughdb attach`."""

    material: str
    specimen: str | None = Field(None, description="With none, the files go with the material.")
    kind: str | None = Field(None, description="toughness, charpy or tensile.")
    condition: str | None = None
    geometry: str | None = None
    orientation: str | None = None


_FORM = AttachRequest.model_json_schema()
_FORM["properties"]["files"] = {"type": "array", "items": {"type": "string", "format": "binary"}}
_FORM["required"].append("files")
_BODY = {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}


@router.post("/attachments", responses=documented(413), openapi_extra={"requestBody": _BODY})
async def attach(request: Request) -> ChangeSummary:
    """Keep the files with a material or a specimen, all or none. The form's fields may also stand in the URL."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise ToughdbError("Send the files as multipart/form-data, with the fields material and reason.")
    async with whole_form(request) as form:
        fields = {key: value for key, value in form.multi_items() if isinstance(value, str)}
        body = AttachRequest.model_validate({**request.query_params, **fields})
        for name, file in sent_files(form):
            attaching.check_size(name, file.size or 0)
        uploads = [Upload(name, await file.read()) for name, file in sent_files(form)]
    where = {"orientation": body.orientation} if body.orientation else {}
    chosen = selection_of(
        body.material, body.specimen or None, body.kind, body.condition, body.geometry, where
    )
    return await run_in_threadpool(perform, request, body, attaching.attach, chosen, uploads)


@router.get("/attachments/{attachment_id}", response_class=Response, responses=documented(404))
def attached_file(request: Request, attachment_id: Id) -> Response:
    """An attached file, byte for byte, as a download."""
    with reading(request) as connection:
        name, media_type, content = attachment_content(connection, attachment_id)
    return Response(content, media_type=media_type, headers=attachment(name) | _INERT)
