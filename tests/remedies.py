"""Every remedy works: a plugin that applies the wants of each refusal that any test provokes.

It wraps the real readers and the real store. Each alternative that a fault offers must lead to a load or to
another fault, for at least one answer to what it leaves open. If not, the test that met the refusal fails.
"""

import functools
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import islice, product

import pytest

from toughdb import readers
from toughdb.errors import InputError, ToughdbError
from toughdb.operations.changes import load
from toughdb.readers import ReadOptions
from toughdb.readers.kinds import COLUMNS
from toughdb.readers.values.units import unit_names

ANSWERS = {
    "encoding": ["utf-8", "utf-16", "cp1252", "cp850", "shift_jis", "utf-16-le", "utf-32"],
    "geometry": ["C(T)"],
    "area_mm2": ["100", "20"],
    "diameter_mm": ["11", "5"],
    "gauge_length_mm": ["50"],
    "thickness_mm": ["10", "5"],
    "width_mm": ["20", "50"],
    "a_over_w": ["0.5"],
    "fluence_n_cm2": ["1e19"],
}
"""What a user might answer, by option or by column, where a want has no choices."""
_BY_TYPE = {"number": ["20", "0.3", "500"], "date": ["2024-01-31"]}
_UNITS = [
    *(
        name
        for ours in dict.fromkeys(c.unit for c in COLUMNS.values() if c.unit)
        for name in unit_names(ours)
    ),
    *(f"10^{power} {unit}" for power in (19, 10) for unit in ("n/cm2", "n/cm2/s")),
]
_FIELDS = {"set": "values", "map": "columns", "unit": "units", "sheet": "sheets"}
_MOST_BYTES = 300_000
"""Larger files are those of the tests of limits, and would take long to read again."""


def _open_values(want):
    if want.option == "unit":
        return _UNITS
    if want.option == "map":
        return ["extra", *COLUMNS]
    if want.option == "set":
        column = COLUMNS[want.name]
        return ANSWERS.get(want.name) or _BY_TYPE.get(column.type) or [*list(column.choices)[:1], "X1"]
    return ANSWERS.get(want.option, [None])


def _answers(want, headers):
    """The ways to fill in a want, the likeliest first."""
    if want.option in ("set", "map", "unit") and want.name is None:
        names = want.choices or (["material"] if want.option == "set" else headers)
        return [a for name in names for a in _answers(replace(want, name=name, choices=()), headers)]
    values = [want.value] if want.value else want.choices or _open_values(want)
    return [replace(want, value=value) for value in values]


def _given(options, wants):
    for want in wants:
        name = _FIELDS.get(want.option, want.option)
        if want.option in ("set", "map", "unit"):
            options = replace(options, **{name: {**getattr(options, name), want.name: want.value}})
        elif want.option in ("sheet", "split_by"):
            options = replace(options, **{name: (*getattr(options, name), want.value)})
        elif want.option != "amend":
            options = replace(options, **{name: want.value or True})
    return options


def _alternatives(fault):
    """Each want once, along with the first want of every other need."""
    needs = defaultdict(list)
    for want in fault.wants:
        if want.option == "skip_faulty":
            yield [want]
        else:
            needs[want.need].append(want)
    seen = []
    for need, wants in needs.items():
        for want in wants:
            chosen = [want if other == need else needs[other][0] for other in needs]
            if chosen not in seen:
                seen.append(chosen)
                yield [w for one in chosen for w in (one, *one.also)]


def _remains(fault, faults):
    def place(f):
        return f.code, f.file, f.sheet, f.row, f.column

    return any(
        place(other) == place(fault) and (other.problem == fault.problem or other.wants == fault.wants)
        for other in faults
    )


def _settles(fault, wants, options, retry, headers):
    for answers in islice(product(*(_answers(want, headers) for want in wants)), 400):
        try:
            faults = retry(_given(options, answers), any(want.option == "amend" for want in wants))
        except ToughdbError:  # the answer itself was refused
            continue
        # Skipping is offered for the refusal as a whole.
        if not (faults if wants[0].option == "skip_faulty" else _remains(fault, faults)):
            return True
    return False


@dataclass
class Trials:
    """The remedies that one test has met."""

    applied: int = 0
    failures: list = field(default_factory=list)
    pending: list = field(default_factory=list)
    busy: bool = False
    _seen: set = field(default_factory=set)

    def apply(self, faults, options, retry, headers=()):
        """`retry` takes options, and whether to amend, and gives the faults that are then found."""
        self.busy = True
        try:
            for fault in faults:
                # One of a column's like faults stands for the rest.
                like = fault.code, fault.column, fault.wants, re.sub(r'"[^"]*"|[\d.]+', "", fault.problem)
                if like not in self._seen:
                    self._seen.add(like)
                    for wants in _alternatives(fault):
                        self.applied += 1
                        if not _settles(fault, wants, options, retry, headers):
                            self.failures.append(f"{fault}\n    is not settled by {wants}")
        finally:
            self.busy = False

    def finish(self):
        """Files are read again only after the test, which may count its readings."""
        while self.pending:
            self.apply(*self.pending.pop(0))


_running: list[Trials] = []


def current():
    """The trials of the running test, unless it is they that are reading."""
    return _running[-1] if _running and not _running[-1].busy else None


def _again(function, arguments, keywords, options):
    """The same call with other options."""
    if "options" in keywords or not any(isinstance(a, ReadOptions) for a in arguments):
        return function(*arguments, **keywords | {"options": options})
    return function(*(options if isinstance(a, ReadOptions) else a for a in arguments), **keywords)


def _options_in(arguments, keywords):
    return next((a for a in (*arguments, *keywords.values()) if isinstance(a, ReadOptions)), ReadOptions())


def _headers(content):
    """What a user could name, where a want leaves the header open."""
    if not isinstance(content, bytes):
        return list(map(str, content.columns))
    cells = re.split(r"[,;\t\r\n]", content[:2000].decode(errors="replace"))
    return list(dict.fromkeys(filter(None, map(str.strip, cells))))[:12]


def _watch_reader(read):
    @functools.wraps(read)
    def watched(name, content, *arguments, **keywords):
        reading = read(name, content, *arguments, **keywords)
        if reading.faults and (trials := current()) and len(content) <= _MOST_BYTES:

            def retry(options, _amend):
                return _again(read, (name, content, *arguments), keywords, options).faults

            options = _options_in(arguments, keywords)
            trials.pending.append((list(reading.faults), options, retry, _headers(content)))
        return reading

    return watched


def _watch_ingest(gather, store):
    def watched_gather(inputs, *arguments, **keywords):
        arguments = (list(inputs), *arguments)
        gathered = gather(*arguments, **keywords)
        gathered.called_with = arguments, keywords
        return gathered

    def watched_store(connection, gathered, reason):
        def retry(options, amend):
            try:
                with connection.transaction(force_rollback=True):
                    again = _again(gather, *gathered.called_with, options)
                    store(connection, again, "a trial" if amend else reason)
            except InputError as error:
                return error.faults
            return ()

        if not (trials := current()):
            return store(connection, gathered, reason)
        try:
            with connection.transaction():
                return store(connection, gathered, reason)
        except InputError as error:
            # These are tried at once, while the database is as the refusal found it.
            read = {id(fault) for faults, *_ in trials.pending for fault in faults}
            own = [fault for fault in error.faults if id(fault) not in read]
            if sum(len(source.content) for source in gathered.sources) <= _MOST_BYTES:
                trials.apply(own, _options_in(*gathered.called_with), retry)
            raise

    return watched_gather, watched_store


def pytest_configure():
    # Before the tests are collected, so that they import the wrapped readers.
    readers.read_file, readers.read_frame = map(_watch_reader, (readers.read_file, readers.read_frame))
    load.gather, load.store = _watch_ingest(load.gather, load.store)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if item.get_closest_marker("hypothesis"):  # random bytes have no right encoding, unit or header
        return (yield)
    _running.append(trials := Trials())
    try:
        result = yield
        trials.finish()
    finally:
        _running.pop()
    item.user_properties.append(("remedies", trials.applied))
    if trials.failures:
        pytest.fail("A remedy does not work:\n" + "\n".join(trials.failures), pytrace=False)
    return result


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.getreports("passed")
    if applied := sum(dict(report.user_properties).get("remedies", 0) for report in reports):
        terminalreporter.write_line(f"{applied} remedies were applied")
