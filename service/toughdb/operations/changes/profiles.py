"""Profiles in the database: fetching them for an ingest, saving one, and listing, showing and removing them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from toughdb.db.connection import Connection, explained
from toughdb.db.names import name_key
from toughdb.db.queries.profiles import end_profile, insert_profile, lock_profiles, stored_profiles
from toughdb.db.schema import at_this_revision
from toughdb.errors import NotFoundError, ToughdbError
from toughdb.faults import Mention, Phrase, Want
from toughdb.ingest.inputs import Gathered, storable
from toughdb.readers.findings import listed, quote
from toughdb.readers.options import column_key
from toughdb.readers.profiles.applying import shown
from toughdb.readers.profiles.drafting import draft
from toughdb.readers.profiles.formats import Format, Profile
from toughdb.readers.reading import ReadOptions

_LONGEST_NAME = 100

Row = dict[str, Any]


@dataclass(frozen=True)
class Saving:
    """What a call says about saving its options."""

    name: str | None = None
    """`--save-profile NAME`."""
    keep_set: tuple[str, ...] = ()
    """`--keep-set COLUMN`: given values that the profile is to keep."""

    def check(self, options: ReadOptions) -> None:
        if self.name is not None and not (
            self.name.isprintable() and 0 < len(self.name.strip()) <= _LONGEST_NAME
        ):
            raise ToughdbError(
                f"A profile's name takes 1 to {_LONGEST_NAME} printable characters. Choose another."
            )
        if self.name is not None and (flags := options.flags()) != storable(flags):
            raise ToughdbError("A profile cannot keep an option with a byte that is not text. Type it again.")
        for column in self.keep_set:
            if self.name is None or column_key(column) not in map(column_key, options.values):
                needs = Mention("save_profile"), " and ", Mention("set", column)
                raise ToughdbError(Phrase(Mention("keep_set", column), " goes with ", *needs, "."))


@dataclass(frozen=True)
class ProfileTable:
    """One format of a profile."""

    kind: str
    headers: tuple[str, ...]
    """A unit from the row below stands after a slash."""
    options: str
    """As the command line gives them."""


@dataclass(frozen=True)
class SavedProfile:
    """A profile as it was saved."""

    profile_id: int
    name: str
    tables: tuple[ProfileTable, ...]
    saved_by: str
    saved_at: datetime
    ended: str | None
    """`replaced` or `removed`, where it is no longer in force."""
    ended_by: str | None
    ended_at: datetime | None


def _formats(row: Row) -> tuple[Format, ...]:
    try:
        return tuple(map(Format.from_json, row["formats"]))
    except (KeyError, TypeError, ValueError):
        return ()  # written by hand in SQL; it fits nothing, and can still be removed


def _described(row: Row) -> SavedProfile:
    tables = (ProfileTable(f.kind, tuple(map(str, f.headers)), f.options.flags()) for f in _formats(row))
    record = (row[key] for key in ("saved_by", "saved_at", "ended", "ended_by", "ended_at"))
    return SavedProfile(row["id"], row["name"], tuple(tables), *record)


def _find(rows: Sequence[Row], name: str) -> Row | None:
    return next((row for row in rows if name_key(row["name"]) == name_key(name.strip())), None)


def _named(rows: Sequence[Row], name: str) -> Row:
    if row := _find(rows, name):
        return row
    there = f"There are {listed(quote(r['name']) for r in rows)}." if rows else "None is saved."
    raise NotFoundError(f"No profile is named {quote(name)}. {there}")


def list_profiles(connection: Connection, *, ended_too: bool = False) -> list[SavedProfile]:
    return list(map(_described, stored_profiles(connection, ended_too=ended_too)))


def show_profile(connection: Connection, name: str) -> SavedProfile:
    return _described(_named(stored_profiles(connection), name))


def remove_profile(connection: Connection, name: str) -> SavedProfile:
    """It is applied no more, and stays on record."""
    with explained(), at_this_revision(connection):
        lock_profiles(connection)
        return _described(end_profile(connection, _named(stored_profiles(connection), name)["id"], "removed"))


def profiles_for(connection: Connection, options: ReadOptions) -> tuple[list[Profile], ReadOptions]:
    """The profiles that a call may use, by one query; and its options, with a profile's name as it is stored."""
    if options.no_profile:
        if options.profile is not None:
            raise ToughdbError(
                Phrase("Give ", Mention("profile"), " or ", Mention("no_profile"), ", not both.")
            )
        return [], options
    with explained():
        rows = stored_profiles(connection)
    if options.profile is not None:
        options = replace(options, profile=_named(rows, options.profile)["name"])
    return [Profile(row["id"], row["name"], _formats(row)) for row in rows], options


def save_profile(
    connection: Connection, gathered: Gathered, wish: Saving, *, dry_run: bool
) -> tuple[list[str], list[str]]:
    """Save what a call has read, within the caller's transaction. Returns notes and warnings."""
    name, options, kept = (wish.name or "").strip(), gathered.options, set(map(column_key, wish.keep_set))
    formats = draft((source.reading for source in gathered.sources), options, kept)
    if not dry_run:
        lock_profiles(connection)
    rows = stored_profiles(connection)
    old, title = _find(rows, name), f"Profile {quote(name)}"
    if old and _formats(old) == formats:
        notes: list[str] = [f"{title} holds just this already, and stays as it is."]
    else:
        tables = f"{len(formats)} table{'' if len(formats) == 1 else 's'}"
        verb = "would be" if dry_run else "was"
        notes = [f"{title} {verb} saved for the headers of {tables}, with {_held(formats)}."]
        notes += [_replacing(old, formats)] if old else []
        if not dry_run:
            if old:
                end_profile(connection, old["id"], "replaced")
            insert_profile(connection, name, [found.as_json() for found in formats])
    for column in (column for column in map(column_key, options.values) if column not in kept):
        why = " is not kept in the profile, as the next file may need another value. To keep it, give "
        notes.append(Phrase(Mention("set", column), why, Want("keep_set", None, column), "."))
    if options.skip_faulty:
        why = " is never kept in a profile, so that no later file loses rows unasked."
        notes.append(Phrase(Mention("skip_faulty"), why))
    if any(found.is_nameless for found in formats):
        why = "A table without headers is read by the profile only when it is named with "
        notes.append(Phrase(why, Mention("profile"), "."))
    return notes, list(_rivalries([row for row in rows if row is not old], formats))


def _held(formats: Sequence[Format]) -> str:
    return shown(dict.fromkeys(one for found in formats for one in found.options.each()))


def _replacing(old: Row, formats: Sequence[Format]) -> str:
    before = _formats(old)
    lost = [found for found in before if not any(new.fits(found.headers) for new in formats)]
    tables = "; ".join(listed((quote(str(h)) for h in found.headers), 4) for found in lost)
    saved = f"{old['saved_by']} saved on {old['saved_at']:%Y-%m-%d}, with {_held(before)}"
    loss = f" Unlike that, it does not read tables headed {tables}." if lost else ""
    return f"It replaces the profile of that name that {saved}.{loss}"


def _rivalries(others: Sequence[Row], formats: Sequence[Format]) -> Iterator[str]:
    for row in others:
        if any(
            new.fits(old.headers)
            and set(new.options.each()) != set(old.options.each())
            and not new.is_nameless
            for old in _formats(row)
            for new in formats
        ):
            text = f"Profile {quote(row['name'])} reads the same headers differently. Until one of the two is removed,"
            yield Phrase(text, " such a table is refused unless ", Mention("profile"), " names one.")
