"""A released path, kept for the programs that import it."""

from toughdb.operations.calculations.choices import UsedValue as Input  # noqa: F401
from toughdb.operations.calculations.plan import *  # noqa: F403
