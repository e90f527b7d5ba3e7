"""Read a user's stress field or Q curve: two columns of numbers, under an optional row of headers."""

from itertools import pairwise

from toughdb.mechanics.jq import constraint, field
from toughdb.readers.tables.small import Quantity, SmallTable, TableFile

# The ranges are wide, and catch values that were not normalised.
_DISTANCE = Quantity("r/(J/σ0)", r"dist|^r(?![a-z])", 1e-3, 1e3)
_STRESS = Quantity("σθθ/σ0", r"stress|^sig|^σ|^s(?![a-z])", 0.1, 20.0)
_LOAD = Quantity("J/(b0·σ0)", r"load|^j(?![a-z])", 1e-9, 1.0)
_Q = Quantity("Q", r"^q(?![a-z])", -5.0, 2.0)


def read_stress_field(file: TableFile) -> field.TableField:
    table = _rising(file, _DISTANCE, _STRESS, field.MIN_TABLE_ROWS)
    for index, (before, after) in enumerate(pairwise(table.columns[_STRESS]), 1):
        if after >= before:
            remedy = "The stress must fall with distance: leave out the rows before its peak"
            raise table.fault(f"{after:g} is not below {before:g}", remedy, index, _STRESS)
    return field.TableField(table.name, table.columns[_DISTANCE], table.columns[_STRESS])


def read_q_curve(
    file: TableFile, geometry: str, a_over_w_range: tuple[float, float]
) -> constraint.TableQCurve:
    table = _rising(file, _LOAD, _Q, constraint.MIN_TABLE_ROWS)
    columns = table.columns[_LOAD], table.columns[_Q]
    return constraint.TableQCurve(table.name, *columns, geometries=[geometry], a_over_w_range=a_over_w_range)


def _rising(file: TableFile, x: Quantity, y: Quantity, least_rows: int) -> SmallTable:
    table = SmallTable(file, [(x, y)], least_rows)
    for index, (before, after) in enumerate(pairwise(table.columns[x]), 1):
        # Neighbours that differ only in their last digits would be equal as logarithms.
        if after <= before * (1 + 1e-9):
            remedy = f"Sort by rising {x.name}, each value once"
            raise table.fault(f"{after:g} is not above {before:g}", remedy, index, x)
    return table
