"""Reading forms."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Request
from python_multipart.multipart import parse_options_header
from starlette.datastructures import FormData, UploadFile
from starlette.types import Message

from toughdb.errors import ToughdbError

_MOST_FILES = 500
_LONGEST_NAME = 255


@asynccontextmanager
async def whole_form(request: Request) -> AsyncIterator[FormData]:
    """Starlette drops an unfinished last part in silence, which may be a file or the wish for a dry run."""
    boundary = parse_options_header(request.headers.get("content-type"))[1].get(b"boundary")
    closing, tail, closed = b"\r\n--%b--" % (boundary or b""), b"\r\n", boundary is None

    async def receive() -> Message:
        nonlocal tail, closed
        message = await request.receive()
        seen = tail + message.get("body", b"")
        tail, closed = seen[-len(closing) :], closed or closing in seen
        return message

    async with Request(request.scope, receive).form(max_files=_MOST_FILES) as form:
        if not closed:
            raise ToughdbError("The upload breaks off before its end, so nothing was stored. Send it again.")
        yield form


def sent_files(form: FormData) -> list[tuple[str, UploadFile]]:
    """Each with its name, less any folder that the client put before it."""
    files = [
        ((value.filename or "upload").replace("\\", "/").rpartition("/")[2][-_LONGEST_NAME:], value)
        for _, value in form.multi_items()
        if isinstance(value, UploadFile) and (value.filename or value.size)
    ]
    if not files:
        raise ToughdbError("No file was sent. Choose at least one.")
    return files
