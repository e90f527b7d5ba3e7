"""Part a sheet's samples into tests: one under another, side by side, or named on every row."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.curves.arrays import Converter, Floats
from toughdb.readers.curves.channel_row import Heading, marks_other_table
from toughdb.readers.curves.channels import Channel, Role
from toughdb.readers.curves.fields import Field, TextBlock, claim_of, column_of, has_sizes, read_block
from toughdb.readers.curves.rows import Rows, filled
from toughdb.readers.curves.samples import Line, Run, Scanner
from toughdb.readers.curves.words import SIZES, says, spaced
from toughdb.readers.findings import Findings, Refusal, listed, malformed, quote
from toughdb.readers.formats.grid import Cell, text_of
from toughdb.readers.headers.header_rows import Header, is_number
from toughdb.readers.options import CheckedOptions
from toughdb.readers.values.numbers import parse_number
from toughdb.readers.values.texts import is_empty, tidy
from toughdb.readers.vocabulary import SUMMARY, fold

_IDENTITY = ("material", "condition", "specimen")
_GUIDE_POINTS = 4
_TAG = re.compile(r"\w*\d\w*|[a-z]")


@dataclass(eq=False)
class Signal:
    """A channel with its samples, in the file's unit."""

    channel: Channel
    values: Floats
    refusal: Refusal | None = None


@dataclass
class Recording:
    """All that a sheet holds of one test."""

    findings: Findings
    heading: Heading
    header_row: int
    first_row: int
    signals: list[Signal]
    unread: list[Header]
    tiers: list[list[Field]]
    """Its fields, the nearest to it first."""
    records: list[list[Field]]
    """The specimens of a table above it."""
    read_column: Callable[[int, NDArray[np.int64]], Floats]
    """The numbers in a column that is no channel, at these rows of the file."""
    numbers: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    """Each sample's row in the file."""
    varying: list[tuple[Header, list[Cell]]] = field(default_factory=list)
    """Columns that are no channels and yet change within the test, with their values."""
    title: str = ""
    prose: str = ""
    """The text above it that is no field, spaced."""
    mark: str | None = None
    escaped: bool = False
    number: int | None = None
    """Its place, where the sheet has several."""

    def probe(self, header: Header, samples: NDArray[np.intp]) -> Floats:
        """Some samples of an unread column."""
        return self.read_column(self.heading.headers.index(header), self.numbers[samples])


def recordings(rows: Rows, heading: Heading, options: CheckedOptions, findings: Findings) -> list[Recording]:
    _check_tensile(heading, rows)
    scanner = Scanner(rows, heading, options, findings)
    tests: list[list[Run]] = []
    for run in scanner.runs():
        _check_no_table(run.before)
        if tests and _continues(tests[-1], run, options):
            tests[-1].append(run)
        else:
            _check_tensile(run.heading, rows)
            tests.append([run])
    if not tests:
        return []
    _check_no_table(scanner.after)
    blocks = [read_block(lines, options) for lines in (*(test[0].before for test in tests), scanner.after)]
    _note_skipped([line for block in blocks for line in block.prose], "text", findings)
    # A row between a heading and its first sample may be a sample with a word in it.
    under = [line for test in tests for line in test[0].before if line[0] > rows.numbers[test[0].heading.top]]
    prose = {number for block in blocks for number, _ in block.prose}
    _note_skipped(
        [line for line in under if line[0] not in prose]
        + [line for test in tests for run in test[1:] for line in run.before],
        "text among the samples",
        findings,
    )
    found: list[Recording] = []
    for test, block, tiers in zip(tests, blocks, _tiers(blocks, options), strict=False):
        run = _joined(test)
        reader = partial(_read_column, rows, scanner.mark)
        whole = Recording(findings, run.heading, rows.numbers[run.heading.top], 0, [], [], tiers, [], reader)
        whole.prose = spaced(" ".join(text for _, row in block.prose for text in filled(row)))
        whole.mark, whole.escaped = scanner.mark, rows.separator is not None
        if len(tests) > 1 and all(len(each.records) == 1 for each in blocks[:-1]):
            whole.tiers = [block.records[0], *tiers]
        else:
            whole.records = [record for each in blocks for record in each.records]
        found += _without_guides([list(_by_specimen(whole, run, s, options)) for s in _spans(run.heading)])
    for number, recording in enumerate(found if len(found) > 1 else (), 1):
        recording.number = number
    return found


def _without_guides(spans: list[list[Recording]]) -> list[Recording]:
    """A few points beside a curve draw a line on its chart, such as the 0.2 % offset, and are no test."""
    every = [recording for span in spans for recording in span]
    if len(spans) < 2 or max((len(each.numbers) for each in every), default=0) < 10 * _GUIDE_POINTS:
        return every
    guides = [each for each in every if len(each.numbers) <= _GUIDE_POINTS]
    for guide in guides:
        labels = listed(quote(signal.channel.label) for signal in guide.signals)
        guide.findings.note(f"skipped as too few points for a test: {labels}", [guide.first_row])
    return [each for each in every if not any(each is guide for guide in guides)]


def _read_column(rows: Rows, mark: str | None, position: int, numbers: NDArray[np.int64]) -> Floats:
    found = (rows.row(bisect_left(rows.numbers, number)) for number in numbers.tolist())
    return Converter(mark).convert([row[position] if position < len(row) else "" for row in found])[0]


def _check_tensile(heading: Heading, rows: Rows) -> None:
    if heading.is_clean or any(channel.named for channel in heading.channels.values()):
        return
    for header in heading.headers:
        if says(spaced(header.label), "foreign") and not header.kept_as:
            raise Refusal(
                FaultCode.UNKNOWN_TABLE,
                f"the channel {quote(header.label)} shows that this is not a tensile test",
                Phrase("If it is one, name its channels with ", Want("map")),
                rows.numbers[heading.top],
            )


def _check_no_table(lines: Sequence[Line]) -> None:
    for number, row in lines:
        if len(texts := filled(row)) > 3 and any(marks_other_table(tidy(text)) for text in texts):
            problem = "a table of another kind stands with a tensile curve"
            raise malformed(problem, "Give each a file or a sheet of its own", number)


def _note_skipped(lines: Sequence[Line], what: str, findings: Findings) -> None:
    if lines:
        texts = listed((quote(" ".join(filled(row))) for _, row in lines), 3)
        findings.note(f"skipped as {what}: {texts}", [number for number, _ in lines])


def _finite(run: Run, *roles: Role) -> Floats | None:
    """The samples of the first channel with such a role that changes."""
    for role in roles:
        for position, channel in run.heading.channels.items():
            values = run.values[position][np.isfinite(run.values[position])] if channel.role is role else None
            if values is not None and len(values) and (len(values) == 1 or np.ptp(values) > 0):
                return values
    return None


def _continues(test: list[Run], run: Run, options: CheckedOptions) -> bool:
    """Whether samples after an interruption belong to the same test, as they do under MTS's repeated headers."""
    last = test[-1]
    if run.heading.headers != last.heading.headers:
        return False
    old, new = (
        {f.text for f in read_block(r.before, options).fields if column_of(f, options) == "specimen"}
        for r in (test[0], run)
    )
    if new and new != old:
        return False
    fell = []
    for roles in ((Role.TIME,), (Role.TRAVEL, Role.STRAIN)):
        first, before, after = (_finite(r, *roles) for r in (test[0], last, run))
        if first is not None and before is not None and after is not None:
            reached = before[np.argmax(abs(before - first[0]))]
            fell.append(abs(after[0] - first[0]) < abs(reached - first[0]) / 2)
    return not (fell and all(fell))


def _joined(test: list[Run]) -> Run:
    if len(test) == 1:
        return test[0]
    whole = replace(test[0], numbers=np.concatenate([run.numbers for run in test]), refusals={})
    whole.values = {i: np.concatenate([run.values[i] for run in test]) for i in whole.values}
    whole.changes = {i: [] for i in whole.changes if all(i in run.changes for run in test)}
    offset = 0
    for run in test:
        whole.refusals = run.refusals | whole.refusals
        for i, changes in whole.changes.items():
            changes += [(offset + sample, cell) for sample, cell in run.changes[i]]
        offset += len(run.numbers)
    return whole


def _tiers(blocks: list[TextBlock], options: CheckedOptions) -> list[list[list[Field]]]:
    """Each test's fields, given the text above each and that under the last."""
    *above, foot = (block.fields for block in blocks)
    if len(above) == 1:
        return [[above[0], foot]]
    if has_sizes(foot, options) and not has_sizes(above[0], options):
        return [[below, above[0]] for below in (*above[1:], foot)]
    # The first block speaks for the later tests too, but not of what belongs to one specimen.
    columns = [column_of(found, options) for found in above[0]]
    personal = "specimen" in columns or any(has_sizes(fields, options) for fields in above[1:])
    own = ("specimen", *SIZES, "note", "withdrawn_reason", None) if personal else ()
    shared = [found for found, column in zip(above[0], columns, strict=True) if column not in own]
    return [[above[0]], *([fields, shared] for fields in above[1:])]


def _spans(heading: Heading) -> list[range]:
    """The columns of each test, where the same channels stand side by side."""
    parts = [header.parts for header in heading.headers]
    first = min(heading.channels)
    starts = [i for i in heading.channels if parts[i] == parts[first] and parts[i]]
    if len(starts) < 2 and (tags := _tags(heading)):
        starts = [next(same) for _, same in groupby(tags, tags.get)]
    spans = [range(a, b) for a, b in zip([0, *starts[1:]], [*starts[1:], len(parts)], strict=False)]
    loaded = all(
        len(roles := {c.role for i, c in heading.channels.items() if i in span}) > 1
        and not roles.isdisjoint((Role.FORCE, Role.STRESS))
        for span in spans
    )
    return spans if len(spans) > 1 and loaded else [range(len(parts))]


def _tags(heading: Heading) -> dict[int, str]:
    """By position, the test that each channel names, as in "A strain, A stress, B strain, B stress". Else empty."""
    words = {i: channel.words.split() for i, channel in heading.channels.items()}
    tags = {i: " ".join(filter(_TAG.fullmatch, each)) for i, each in words.items()}
    tests = [
        [[word for word in words[i] if not _TAG.fullmatch(word)] for i in same]
        for _, same in groupby(tags, tags.get)
    ]
    alike = len(tests) == len(set(tags.values())) > 1 and all(test == tests[0] for test in tests)
    # E and T are the engineering and the true curve of one test.
    return (
        {i: tag.upper() for i, tag in tags.items()} if alike and set(tags.values()) - {"", "e", "t"} else {}
    )


def _carry_names(run: Run, options: CheckedOptions) -> None:
    """A specimen may be named on its first row alone. No other value is carried on to the next specimen."""
    named = {}
    for position, changes in run.changes.items():
        claim = claim_of(run.heading.headers[position].label, "", options)
        if claim and claim.column.name in _IDENTITY:
            named[claim.column.name] = position
            if claim.column.name != "condition":
                changes[:] = [change for change in changes if text_of(change[1]).strip()]
    if "condition" in named:
        starts = {
            sample for name, i in named.items() if name != "condition" for sample, _ in _news(run.changes[i])
        }
        changes, kept = run.changes[named["condition"]], []
        for (sample, cell), (end, _) in zip(changes, [*changes[1:], (len(run.numbers), "")], strict=True):
            if text_of(cell).strip():
                kept.append((sample, cell))
            elif (following := min((s for s in starts if sample <= s < end), default=None)) is not None:
                kept.append((following, cell))
        changes[:] = kept


def _news(changes: list[tuple[int, Cell]]) -> list[tuple[int, Cell]]:
    return [next(same) for _, same in groupby(changes, key=lambda change: change[1])]


def _groups(run: Run, span: range, options: CheckedOptions) -> list[NDArray[np.intp]]:
    """The samples of each specimen that the rows name."""
    count, keys = len(run.numbers), []
    for position in span:
        header, changes = run.heading.headers[position], run.changes.get(position)
        claim = claim_of(header.label, "", options)
        if changes and claim and claim.column.name in _IDENTITY and not _is_count(changes, count):
            codes: dict[str, int] = {}
            values = [codes.setdefault(tidy(text_of(c)).casefold(), len(codes)) for _, c in changes]
            if len(codes) > 1:
                lengths = np.diff([0, *(sample for sample, _ in changes[1:]), count])
                keys.append(np.repeat(values, lengths))
    if not keys:
        return [np.arange(count)]
    order = np.lexsort(keys)
    edges = np.flatnonzero(np.diff(np.array(keys)[:, order]).any(axis=0)) + 1
    return sorted(np.split(order, edges), key=lambda samples: samples[0])


def _is_count(changes: list[tuple[int, Cell]], count: int) -> bool:
    """A logger's "Sample" numbers the rows."""
    return len(changes) > 2 and is_number(changes[0][1]) and 2 * len({cell for _, cell in changes}) > count


def _by_specimen(whole: Recording, run: Run, span: range, options: CheckedOptions) -> Iterator[Recording]:
    heading = run.heading
    _carry_names(run, options)
    channels = {i: _with_cell_unit(run, i) for i in span if i in heading.channels}
    measured = [run.values[i] for i, c in channels.items() if c.role is not Role.TIME]
    present = np.logical_or.reduce(np.isfinite(measured))
    starts = {i: np.array([sample for sample, _ in changes]) for i, changes in run.changes.items() if changes}
    # Our own form keeps a sample of which every channel is missing.
    keeps_gaps = heading.is_clean and len(channels) == len(heading.headers) and bool(run.before)
    for group in _groups(run, span, options):
        samples = group if keeps_gaps else group[present[group]]
        first_row = int(run.numbers[(samples if len(samples) else group)[0]])
        signals = [Signal(c, run.values[i][samples], run.refusals.get(i)) for i, c in channels.items()]
        recording = replace(whole, first_row=first_row, signals=signals, unread=[], varying=[])
        recording.numbers = run.numbers[samples]
        recording.title = next((title for title in heading.titles[span.start : span.stop] if title), "")
        if len(span) < len(heading.headers) and all((tags := _tags(heading)).values()):
            recording.title = recording.title or tags.get(min(channels), "")
        columns = []
        for position in span:
            header, cells = heading.headers[position], list[Cell]()
            if position in channels:
                continue
            if position in starts:
                first, last = np.searchsorted(starts[position], group[[0, -1]], "right") - 1
                places = (
                    [first]
                    if first == last
                    else np.unique(np.searchsorted(starts[position], group, "right") - 1)
                )
                held = dict.fromkeys(run.changes[position][place][1] for place in places)
                cells = _distinct(held, whole.mark)
            if len(cells) == 1 and header.parts:
                columns.append(Field(header.label, cells[0], header.unit, first_row, is_column=True))
            elif header.parts or cells:
                recording.unread.append(header)
                if cells or position not in run.changes:
                    recording.varying.append((header, cells))
        recording.tiers = [columns, *whole.tiers]
        if len(group) == 1 and any(fold(found.text) in SUMMARY for found in columns):
            whole.findings.note("skipped as a summary", [first_row])
        elif len(samples) or run.refusals or len(span) == len(heading.headers):
            yield recording


def _distinct(cells: Iterable[Cell], mark: str | None) -> list[Cell]:
    """One cell for each value, so that 20 and 20.0 are no change."""
    found: dict[object, Cell] = {}
    for cell in cells:
        text = tidy(text_of(cell)).casefold()
        if not is_empty(cell, literal=True):
            written = parse_number(text)
            found.setdefault((written.value(mark), written.rest) if written else text, cell)
    return list(found.values())


def _with_cell_unit(run: Run, position: int) -> Channel:
    """The channel, with any unit that its cells carry."""
    channel, measures = run.heading.channels[position], run.converters[position].measures
    if not measures or measures == {channel.measure}:
        return channel
    if len(measures) == 1 and (channel.measure is None or channel.words == channel.label == "strain"):
        return replace(channel, measure=next(iter(measures)))
    names = " and ".join(sorted(measure.unit.name for measure in measures))
    return replace(channel, measure=None, odd_unit=f"{names} in its cells")
