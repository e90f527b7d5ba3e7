"""Reading forms."""

from starlette.datastructures import FormData, UploadFile

from toughdb.errors import ToughdbError

MOST_FILES = 500
_LONGEST_NAME = 255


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
