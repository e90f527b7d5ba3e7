"""Lay a sheet out with the help of profiles."""

from toughdb.readers.findings import Findings
from toughdb.readers.formats.grid import Grid, text_of
from toughdb.readers.headers.header_rows import Header
from toughdb.readers.options import CheckedOptions
from toughdb.readers.profiles.shelf import labels
from toughdb.readers.tables.arrangement import arrange
from toughdb.readers.tables.arrangement.titles import TITLE, Part
from toughdb.readers.values.texts import tidy

_SEARCHED_ROWS = 600
_MADE_HEADERS = (TITLE, "condition", "orientation")
"""Those that a table's title can become, and that then stand in no cell."""


def arrange_by_profiles(grid: Grid, options: CheckedOptions, findings: Findings) -> list[Part]:
    """As `arrange`, which finds the profile of each ordinary table by its heading.

    Where a table begins, or what its title means, may itself depend on the options. So a sheet that no
    profile has fitted is laid out by each likely one, and is read by it if all its tables then fit.
    """
    parts, shelf = arrange(grid, options, findings), options.given.shelf
    if shelf is None:
        return parts
    fitted = any(block.options and block.options.applied for part in parts for block in part.layout.blocks)
    if fitted and not any(part.found.faults for part in parts):
        return parts

    def common_headers(own: CheckedOptions) -> list[Header]:
        every = [b.match.headers for part in arrange(grid, own, findings) for b in part.layout.blocks]
        alike = own.applied and all(own.applied.format.fits(labels(headers)) for headers in every)
        return every[0] if every and alike else []

    head = tidy(" ".join(text_of(cell) for row in grid.rows[:_SEARCHED_ROWS] for cell in row)).casefold()
    likely = [(p, f) for p, f in shelf.formats if not f.is_curve and f.may_stand_in(head, _MADE_HEADERS)]
    own = shelf.choose(likely, options, common_headers)
    return parts if own is options else arrange(grid, own, findings)
