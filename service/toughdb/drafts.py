"""Writing a file so that it is there whole, or the place stays as it was."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from toughdb.errors import ToughdbError


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """A failure to write names `path`, and not some draft of it."""
    try:
        yield
    except OSError as error:
        raise ToughdbError(
            f"Cannot write {path}: {error.strerror or error}. Check its permissions and the free space,"
            " or choose another place."
        ) from error


def finish(draft: Path, path: Path) -> None:
    """Make a draft ready to replace `path`. Some file systems tell of a full disk only at this point."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, draft)


@contextmanager
def drafted(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """A path to write to, in a folder of its own. It takes the place of `path` once all has gone well."""
    with writing_to(path):
        if not path.absolute().parent.is_dir():
            raise ToughdbError(f"Cannot write {path}: its folder does not exist. Create that first.")
        if path.exists() and not path.is_file():
            raise ToughdbError(f"{path} exists, and is not a plain file. Choose another name.")
        if path.exists() and not overwrite:
            raise ToughdbError(f"{path} exists. Choose another name, or overwrite it with --force.")
        target = Path(os.path.realpath(path))
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".toughdb-") as folder:
            yield (draft := Path(folder, "draft"))
            finish(draft, target)
            draft.replace(target)
