"""From what the user names to tables, each with the bytes that it came from."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from toughdb import readers
from toughdb.errors import Fault, InputError, ToughdbError
from toughdb.faults import FaultCode, Mention, Phrase, joined
from toughdb.readers.findings import quote
from toughdb.readers.pooling.survey import pooled_across
from toughdb.readers.profiles.applying import read_by_profiles, remark_on_profiles
from toughdb.readers.profiles.formats import Profile
from toughdb.readers.profiles.shelf import Shelf
from toughdb.readers.reading import FileReading, ReadOptions, TableReading
from toughdb.readers.sheet_choice import unknown_sheets
from toughdb.readers.unmatched import unmatched

if TYPE_CHECKING:
    import pandas as pd

MAX_FILES = 20_000
MAX_CALL_BYTES = 2**30


@dataclass(frozen=True)
class Upload:
    """A file that is already in memory."""

    name: str
    content: bytes


Ingestible: TypeAlias = "str | os.PathLike[str] | Upload | pd.DataFrame"


@dataclass
class Source:
    kind: str
    name: str
    content: bytes
    reading: FileReading

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass
class Gathered:
    """Everything that one call names."""

    options: ReadOptions
    sources: list[Source] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    """Those of the notes and warnings that may explain a refusal."""
    unrelated: list[FileReading] = field(default_factory=list)
    """Of the files of a folder that were skipped."""
    profiles: dict[str, None] = field(default_factory=dict)
    """The names of those that were applied, in order."""

    def read(self, label: str, content: bytes) -> FileReading:
        if self.options.shelf:
            return read_by_profiles(label, content, self.options, self.options.shelf)
        return readers.read_file(label, content, self.options)

    def remarks(self, label: str, reading: FileReading) -> FileReading:
        return remark_on_profiles(label, reading, self.options.shelf) if self.options.shelf else FileReading()

    def add(self, source: Source, label: str) -> None:
        self.sources.append(source)
        remarks = self.remarks(label, source.reading)
        self.faults += remarks.faults
        self.notes += remarks.notes
        self.causes += remarks.notes
        self.profiles |= {seen.applied.profile.name: None for seen in source.reading.seen if seen.applied}
        self.faults += source.reading.faults
        self.notes += source.reading.notes
        self.warnings += source.reading.warnings

    def flags(self, table: TableReading) -> str | None:
        """All the options of a table, as the command line would give them, to be kept with the file."""
        return storable((table.applied.whole if table.applied else self.options).flags()) or None


def storable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8, which PostgreSQL would refuse."""
    return text.encode(errors="replace").decode().replace("\0", "?")


def gather(inputs: Iterable[Ingestible], options: ReadOptions, profiles: Sequence[Profile] = ()) -> Gathered:
    readers.check_options(options)
    if profiles and not options.no_profile:
        options = replace(options, shelf=Shelf(profiles, options))
    found = Gathered(options)
    paths: dict[Path, bool] = {}  # whether the user named the file itself
    for given in inputs:
        if isinstance(given, Upload):
            name = storable(given.name)
            found.add(Source("file", name, given.content, found.read(name, given.content)), name)
        elif isinstance(given, str | os.PathLike):
            _list_files(Path(given), paths, found)
        elif hasattr(given, "to_csv"):
            reading = readers.read_frame("DataFrame", given, options)
            content = given.to_csv().encode(errors="replace")
            found.add(Source("dataframe", "DataFrame", content, reading), "DataFrame")
        else:
            raise TypeError(f"Cannot ingest a {type(given).__name__}. Give a path or a pandas DataFrame.")
    _check_size(paths)
    for path, named in paths.items():
        _read(path, named, found)
    found.faults += unknown_sheets(options.sheets, [(s.name, s.reading) for s in found.sources])
    found.faults += pooled_across(table for source in found.sources for table in source.reading.tables)
    if not found.sources and not found.faults:
        found.warnings += unmatched(options, found.unrelated, "")[0] if found.unrelated else []
        raise ToughdbError(
            joined("\n", [*found.warnings, "Nothing to load. Name a file that holds a table."])
        )
    _check_matched(found)
    return found


def _check_matched(found: Gathered) -> None:
    """Whether an option has matched is known only once every file of the call is read."""
    if not found.sources or any(fault.code is FaultCode.UNREADABLE_FILE for fault in found.faults):
        return
    options, first = found.options, found.sources[0].name
    # A skipped file takes no option, but may have the header that a misspelt one was meant for.
    skipped = (FileReading(seen=reading.seen) for reading in found.unrelated)
    warnings, faults = unmatched(options, [*(source.reading for source in found.sources), *skipped], first)
    found.warnings += warnings
    found.causes[:0] = warnings
    found.faults += faults
    if options.profile is not None and options.profile not in found.profiles:
        problem = f"profile {quote(options.profile)} fits no table of the call"
        remedy = Phrase("Compare the headers with `toughdb profile show`, or leave out ", Mention("profile"))
        found.faults.append(Fault(first, problem, remedy, code=FaultCode.UNMATCHED_OPTION))


def _list_files(path: Path, paths: dict[Path, bool], found: Gathered) -> None:
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where it may not look)
        paths[path] = True
        return
    for file in _walk(path, found):
        if file.suffix.lower() in readers.SUFFIXES and file.is_file():
            paths.setdefault(file, False)
        else:
            found.warnings.append(f"{storable(str(file))} was skipped for its ending. Name it to load it.")
        if len(paths) > MAX_FILES:
            raise ToughdbError(f"One call takes at most {MAX_FILES:,} files. Load the folders one by one.")


def is_hidden(name: str) -> bool:
    """Also true of the lock files that office programs leave beside an open document."""
    return name.startswith((".", "~$")) or name in ("Thumbs.db", "desktop.ini", "__MACOSX")


def _walk(folder: Path, found: Gathered) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        found.faults.append(_cannot_read(str(error.filename), error))

    seen = set()
    for parent, folders, files in os.walk(folder, onerror=unreadable, followlinks=True):
        real = Path(parent).resolve()
        folders[:] = [] if real in seen else sorted(f for f in folders if not is_hidden(f))
        if real not in seen:
            yield from (Path(parent, name) for name in sorted(files) if not is_hidden(name))
        seen.add(real)


def _check_size(paths: Iterable[Path]) -> None:
    sizes = {path: os.path.getsize(path) for path in paths if os.path.isfile(path)}  # noqa: PTH113, PTH202
    if large := [path for path, size in sizes.items() if size > readers.MAX_FILE_BYTES]:
        limit = f"the file is larger than {readers.MAX_FILE_BYTES // 2**20} MiB"
        raise InputError(
            Fault(storable(str(path)), limit, "Split it", code=FaultCode.TOO_LARGE) for path in large
        )
    if sum(sizes.values()) > MAX_CALL_BYTES:
        raise ToughdbError(
            f"One call takes at most {MAX_CALL_BYTES // 2**20:,} MiB. Load fewer files at once."
        )


def _read(path: Path, named: bool, found: Gathered) -> None:
    label = storable(str(path))
    try:
        with path.open("rb") as file:
            # A pipe has no size to check beforehand. One byte too many lets the reader refuse it.
            content = file.read(readers.MAX_FILE_BYTES + 1)
    except OSError as error:
        found.faults.append(_cannot_read(label, error))
        return
    reading = found.read(label, content)
    if reading.unrelated and not named and not any(seen.applied for seen in reading.seen):
        found.warnings.append(f"{label} was skipped: it holds no known table. Name it to see what it lacks.")
        found.unrelated.append(reading)
        found.warnings += found.remarks(label, reading).notes
    else:
        found.add(Source("file", storable(path.name), content, reading), label)


def _cannot_read(label: str, error: OSError) -> Fault:
    problem = f"cannot read it ({(error.strerror or str(error)).lower()})"
    return Fault(
        storable(label), problem, "Check the path and its permissions", code=FaultCode.UNREADABLE_FILE
    )
