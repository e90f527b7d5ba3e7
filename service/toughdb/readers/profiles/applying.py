"""Read a file by the profiles that fit its tables, and say which did and which nearly did."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from toughdb.faults import And, FaultCode, Mention, Phrase, Want, joined
from toughdb.readers.files import read_file
from toughdb.readers.findings import Findings, listed, quote
from toughdb.readers.formats.grid import is_named
from toughdb.readers.profiles.formats import Applied, Label
from toughdb.readers.profiles.shelf import Shelf
from toughdb.readers.reading import FileReading, ReadOptions
from toughdb.readers.seen import Seen
from toughdb.readers.values.texts import tidy

_WORDS = {
    "set": "{name} set to {value}",
    "map": "{name} as {value}",
    "unit": "{name} in {value}",
    "decimal": "a decimal {value}",
    "dates": "dates as {value}",
    "encoding": "the encoding {value}",
    "sheet": "the sheet {value}",
    "split_by": "the tests parted by {value}",
}
_SHOWN_OPTIONS = 12
_SEARCHED_CHARACTERS = 2**17


def read_by_profiles(name: str, content: bytes, options: ReadOptions, shelf: Shelf) -> FileReading:
    """As `read_file`. A profile's encoding and sheets bear on the whole file, so it is read again by them."""
    reading = read_file(name, content, options)
    for encoding in _encodings(content, shelf) if reading.takes_encoding and not options.encoding else ():
        again = read_file(name, content, decoding := replace(options, encoding=encoding))
        if any(applied.added.encoding == encoding for _, applied in _applied(again)):
            reading, options = again, decoding
            break
    if reading.sheets and not options.sheets:
        return _by_sheets(name, content, options, shelf, reading) or reading
    return reading


def _applied(reading: FileReading) -> list[tuple[Seen, Applied]]:
    return [(seen, seen.applied) for seen in reading.seen if seen.applied]


def _encodings(content: bytes, shelf: Shelf) -> Iterator[str]:
    """Those of the profiles in which the file shows their headers."""
    for encoding in dict.fromkeys(found.options.encoding for _, found in shelf.formats):
        if encoding and (text := _decoded(content, encoding)):
            head = tidy(text[:_SEARCHED_CHARACTERS]).casefold()
            if any(f.options.encoding == encoding and f.may_stand_in(head) for _, f in shelf.formats):
                yield encoding


def _decoded(content: bytes, encoding: str) -> str | None:
    """A code page decodes nearly anything, and would garble a file that has since been saved as UTF-8."""
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError):
        return None
    try:
        # UTF-16 and the escapes of ISO 2022 pass for UTF-8 too.
        return text if content.decode() != text and (content.isascii() or b"\0" in content) else None
    except UnicodeError:
        return text


def _by_sheets(
    name: str, content: bytes, options: ReadOptions, shelf: Shelf, whole: FileReading
) -> FileReading | None:
    fitted, headed = _applied(whole), {seen.sheet for seen in whole.seen}
    for kept in dict.fromkeys(found.options.sheets for _, found in shelf.formats):
        named = [sheet for sheet in whole.sheets if is_named(sheet, kept)]
        # A hidden sheet shows its headers only when it is named.
        fits = any(seen.sheet in named and applied.added.sheets == kept for seen, applied in fitted)
        if not fits and headed.issuperset(named):
            continue
        others = {seen.sheet for seen, applied in fitted if applied.added.sheets != kept}
        wanted = tuple(sheet for sheet in whole.sheets if sheet in named or sheet in others)
        if fits and len(wanted) == len(whole.sheets):
            return None
        reading = read_file(name, content, replace(options, sheets=wanted))
        if owner := next((a for _, a in _applied(reading) if a.added.sheets == kept), None):
            _report_left_out(owner, wanted, whole, Findings(reading, name))
            return reading
    return None


def _report_left_out(owner: Applied, wanted: Sequence[str], whole: FileReading, findings: Findings) -> None:
    """A table that was added since the profile was saved may be new data or a working copy. Only the user knows."""
    reading, left = findings.reading, [sheet for sheet in whole.sheets if sheet not in wanted]
    reading.notes[:] = (note for note in reading.notes if Mention("sheet") not in note.parts)
    known = [value for option, value in owner.format.overruled if option == "sheet"]
    tables = {seen.sheet for seen in whole.seen if seen.kind or seen.applied}
    leaves = f"profile {quote(owner.profile.name)} names other sheets, and so leaves out "
    if new := [sheet for sheet in left if sheet in tables and not is_named(sheet, known)]:
        every, some = ([Want("sheet", value=sheet) for sheet in each] for each in ([*wanted, *new], wanted))
        flags = [joined(And(), map(Phrase, each)) for each in (every, some)]
        remedy = Phrase(
            *("Read all with ", flags[0], ", or only the others with ", flags[1]),
            ". Save the profile again to keep that choice",
            wants=[replace(first, also=tuple(rest)) for first, *rest in (every, some)],
        )
        problem = f"{leaves}the tables on {listed(map(quote, new))}, which it has not met before"
        findings.fault(FaultCode.AMBIGUOUS_PROFILE, problem, remedy)
    elif left:
        text = Phrase(
            leaves, listed(map(quote, left)), "; to read more, name them all with ", Mention("sheet")
        )
        # A sheet that was an empty form then may have been filled in since.
        if any(seen.sheet in left and applied.format is owner.format for seen, applied in _applied(whole)):
            reading.warnings.append(Phrase(findings.file, ": ", text, "."))
        else:
            findings.note(text)


def shown(options: Iterable[Want]) -> str:
    """Options in a few plain words, which serve every front."""
    words = (_WORDS[one.option].format(name=one.name, value=one.value) for one in options)
    return listed(words, _SHOWN_OPTIONS) or "no options"


def remark_on_profiles(name: str, reading: FileReading, shelf: Shelf) -> FileReading:
    """The notes on which profiles fit a file's tables, or nearly, and the faults where that is unclear."""
    said = FileReading()
    fitted = {seen.sheet: seen.applied for seen in reading.seen if seen.applied}
    for seen in reading.seen:
        findings, applied = Findings(said, name, seen.sheet), seen.applied
        if applied is None:
            if seen.kind or seen.sheet not in fitted:
                _note_near_miss(seen, shelf, findings)
        elif applied.rivals:
            names = (applied.profile.name, *applied.rivals)
            problem = (
                f"the profiles {listed(map(quote, names))} all fit these headers, and read them differently"
            )
            choose = Want("profile", choices=names)
            remedy = Phrase("Choose one with ", choose, ", or remove the others")
            findings.fault(FaultCode.AMBIGUOUS_PROFILE, problem, remedy, seen.row)
        elif not any(
            f.fits(seen.headers) and f.options == applied.format.options for f in applied.profile.formats
        ):
            problem = f"profile {quote(applied.profile.name)} fits the curve above, but not this one"
            remedy = Phrase("Give each a file or a sheet of its own, or do without by ", Want("no_profile"))
            findings.fault(FaultCode.AMBIGUOUS_PROFILE, problem, remedy, seen.row)
        else:
            used = [one for one in applied.added.each() if _was_used(one, applied)]
            findings.note(f"read by profile {quote(applied.profile.name)}, with {shown(used)}")
    said.notes = list(dict.fromkeys(said.notes))
    return said


def _was_used(one: Want, applied: Applied) -> bool:
    whole = applied.whole
    return bool({"encoding": whole.encoding, "sheet": whole.sheets}.get(one.option, True))


def _note_near_miss(seen: Seen, shelf: Shelf, findings: Findings) -> None:
    misses = [
        (profile, miss)
        for profile, found in shelf.formats
        if (profile is shelf.chosen or found.options.each()) and (miss := found.near_miss(seen.headers))
    ]
    if not misses:
        return
    profile, (lacking, added) = min(misses, key=lambda m: (m[0] is not shelf.chosen, sum(map(len, m[1]))))
    parts = [
        f"{verb} {_quoted(headers)}" for verb, headers in (("lacks", lacking), ("has", added)) if headers
    ]
    how = " and ".join(parts) or "has its columns in another order"
    findings.note(
        f"profile {quote(profile.name)} nearly fits and was not applied: this table {how}", [seen.row]
    )


def _quoted(headers: Iterable[Label]) -> str:
    return listed(quote(str(header)) for header in headers)
