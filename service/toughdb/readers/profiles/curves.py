"""Find a curve's heading with the help of profiles."""

from collections.abc import Callable
from dataclasses import replace

from toughdb.readers.curves.channel_row import SEARCH_ROWS, Heading, find_heading, find_in_text
from toughdb.readers.curves.rows import Rows
from toughdb.readers.formats.grid import text_of
from toughdb.readers.options import CheckedOptions
from toughdb.readers.profiles.shelf import labels
from toughdb.readers.values.texts import tidy

Found = tuple[Rows, Heading] | None

_SEARCHED_CHARACTERS = 2**17


def curve_in_text(text: str, options: CheckedOptions) -> Found:
    """As `find_in_text`. A heading that a profile fits carries its options."""
    return _find(lambda own: find_in_text(text, own), lambda: text[:_SEARCHED_CHARACTERS], options)


def curve_heading(rows: Rows, options: CheckedOptions) -> Heading | None:
    """As `find_heading`. A heading that a profile fits carries its options."""

    def head() -> str:
        return " ".join(
            text_of(cell) for i in range(min(SEARCH_ROWS, len(rows.numbers))) for cell in rows.row(i)
        )

    found = _find(lambda own: (rows, h) if (h := find_heading(rows, own)) else None, head, options)
    return found[1] if found else None


def _find(find: Callable[[CheckedOptions], Found], head: Callable[[], str], options: CheckedOptions) -> Found:
    shelf, plain = options.given.shelf, find(options)
    if shelf is None:
        return plain
    candidates = [pair for pair in shelf.formats if pair[1].is_curve]
    if candidates:
        text = tidy(head()).casefold()
        candidates = [pair for pair in candidates if pair[1].may_stand_in(text)]
    own = shelf.choose(candidates, options, lambda o: found[1].headers if (found := find(o)) else ())
    if own is not options and (found := find(own)):
        return found[0], replace(found[1], options=own)
    # What looks like a curve by itself may be a table by its profile.
    if plain and any(not f.is_curve and f.fits(labels(plain[1].headers)) for _, f in shelf.formats):
        return None
    return plain
