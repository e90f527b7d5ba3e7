"""Part a sheet into grids that each hold their tables upright and one under another."""

from toughdb.readers.findings import Findings
from toughdb.readers.formats.grid import Grid
from toughdb.readers.options import CheckedOptions
from toughdb.readers.tables.arrangement.across import turned
from toughdb.readers.tables.arrangement.bands import parted
from toughdb.readers.tables.arrangement.titles import Part, laid_out, titled


def arrange(grid: Grid, options: CheckedOptions, findings: Findings) -> list[Part]:
    """The parts of a sheet, with what was found in laying them out. An ordinary sheet is its own only part."""
    whole = laid_out(grid, options, findings)
    blocks = whole.layout.blocks
    pieces = turned(grid, options, findings) if all(block.match.missing for block in blocks) else []
    pieces = pieces or parted(grid, blocks, options)
    return titled(pieces, options, findings) if pieces else [whole]
