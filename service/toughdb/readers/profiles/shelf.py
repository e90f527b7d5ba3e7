"""Choose the profile for a heading, and join its options to those of the call."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from toughdb.errors import ToughdbError
from toughdb.faults import Mention, Phrase, Want
from toughdb.readers.formats.grid import Cell
from toughdb.readers.options import UNREAD, CheckedOptions, names_header, settle
from toughdb.readers.profiles.formats import Applied, Format, Label, Profile, stem
from toughdb.readers.reading import ReadOptions
from toughdb.readers.values.texts import tidy

if TYPE_CHECKING:
    from toughdb.readers.headers.header_rows import Header

_SHAPES = {"area_mm2": "stated", "diameter_mm": "round", "thickness_mm": "flat", "width_mm": "flat"}


def labels(headers: Iterable["Header"]) -> tuple[Label, ...]:
    return tuple(Label(header.label, header.unit) for header in headers)


class Shelf:
    """The profiles that one call may use. The one that the call names comes before the rest."""

    def __init__(self, profiles: Sequence[Profile], call: ReadOptions) -> None:
        self.call = call
        self.chosen = chosen = next((profile for profile in profiles if profile.name == call.profile), None)
        # Bare columns of numbers could be anything, so their profile has to be asked for.
        self.formats = [(p, f) for p in profiles for f in p.formats if p is chosen or not f.is_nameless]
        self._openings: dict[str, set[int]] = defaultdict(set)
        for place, (_, found) in enumerate(self.formats):
            for words in (header.text.split() for header in found.headers):
                # The top row of a heading holds only the beginning of a header of several rows.
                for count in range(1, len(words) + 1):
                    self._openings[stem(" ".join(words[:count]))].add(place)

    def _hits(self, row: Sequence[Cell]) -> dict[int, int]:
        texts = [stem(tidy(cell)) for cell in row if isinstance(cell, str) and cell.strip()]
        hits = Counter(place for text in texts for place in self._openings.get(text, ()))
        return {
            place: count
            for place, count in hits.items()
            if 2 * count >= len(texts) and count >= min(2, len(self.formats[place][1].headers))
        }

    def count_known(self, row: Sequence[Cell]) -> int:
        """How many cells of a row are headers of one format, where at least half are."""
        return max(self._hits(row).values(), default=0)

    def for_row(
        self, row: Sequence[Cell], base: CheckedOptions, read: Callable[[CheckedOptions], Iterable["Header"]]
    ) -> CheckedOptions:
        """The options for a table that begins at this row. `read` gives its headers under some options."""
        return self.choose([self.formats[place] for place in sorted(self._hits(row))], base, read)

    def choose(
        self,
        candidates: Iterable[tuple[Profile, Format]],
        base: CheckedOptions,
        read: Callable[[CheckedOptions], Iterable["Header"]],
    ) -> CheckedOptions:
        """`base` with the options of the format that fits, or as it is where none does."""
        trials = (self._joined(base, *candidate) for candidate in candidates)
        fitting = [(o, applied) for o, applied in trials if applied.format.fits(labels(read(o)))]
        fitting = [pair for pair in fitting if pair[1].profile is self.chosen] or fitting
        if not fitting:
            return base
        options, first = fitting[0]
        rivals = (a.profile.name for _, a in fitting if set(a.added.each()) != set(first.added.each()))
        return replace(options, applied=replace(first, rivals=tuple(dict.fromkeys(rivals))))

    def _joined(
        self, base: CheckedOptions, profile: Profile, found: Format
    ) -> tuple[CheckedOptions, Applied]:
        added = ReadOptions.of(
            (one.option, one.name, one.value)
            for one in found.options.each()
            if not _is_overruled(one, found, self.call, base)
        )
        given = base.given
        # The encoding and the sheets are settled for the whole file, before any table is found.
        whole = replace(
            given,
            values={**given.values, **added.values},
            columns={**given.columns, **added.columns},
            units={**given.units, **added.units},
            decimal=given.decimal or added.decimal,
            dates=given.dates or added.dates,
            split_by=(*given.split_by, *added.split_by),
            shelf=None,
        )
        applied = Applied(profile, found, added, whole)
        try:
            return replace(settle(whole), applied=applied), applied
        except ToughdbError as error:
            way_out = " Do without it with ", Mention("no_profile"), "."
            raise ToughdbError(Phrase(f"Profile {profile.name}: ", error.args[0], *way_out)) from None


def _is_overruled(one: Want, found: Format, call: ReadOptions, own: CheckedOptions) -> bool:
    """Whether the call speaks of the same thing as one of a profile's options."""
    if one.option == "set":
        shape = _SHAPES.get(one.name or "")
        return one.name in own.values or any(shape and _SHAPES.get(c, shape) != shape for c in own.values)
    if one.option not in ("map", "unit", "split_by"):
        return any(other.option == one.option for other in call.each())
    name, every = one.name or one.value or "", (*found.headers, *found.fields)
    named = [h for h in every if names_header(name, *h) or found.columns.get(h.text) == name]
    mapped = {h: column for h in every if (column := own.column_for(*h))}
    split = any(names_header(header, *h) for header in call.split_by for h in named)
    if one.option == "map":
        taken = one.value != UNREAD and one.value in mapped.values()
        return taken or any(h in mapped for h in named) or (split and one.value == UNREAD)
    if one.option == "split_by":
        return split or any(h in mapped for h in named)
    return name in own.units or any(
        own.unit_for(*h)
        or own.unit_for(found.columns.get(h.text, ""))
        or mapped.get(h) not in (None, found.columns.get(h.text))
        for h in named
    )
