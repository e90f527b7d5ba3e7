"""Responses that the browser saves."""

import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse

from toughdb.formatting import file_name, write_csv


def attachment(name: str) -> dict[str, str]:
    """The header that has the browser save a response, under a safe form of `name`."""
    safe = file_name(name)
    fallback = re.sub(r"[^A-Za-z0-9._ -]", "_", safe)
    return {
        "Content-Disposition": f"attachment; filename=\"{fallback}\"; filename*=UTF-8''{quote(safe, safe='')}"
    }


def csv_response(name: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Response:
    """The rows are written out first, so that a slow client holds no connection, and a failure no half file."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 (closed by the response)
    # With a byte order mark, spreadsheets open it as UTF-8.
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    try:
        write_csv(text, columns, rows)
        text.flush()
    except BaseException:
        text.close()
        raise

    def chunks() -> Iterator[bytes]:
        with text:
            file.seek(0)
            yield from iter(lambda: file.read(2**18), b"")

    return StreamingResponse(chunks(), media_type="text/csv", headers=attachment(f"{name}.csv"))
