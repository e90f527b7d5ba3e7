"""A released path, kept for the programs that import it."""

from toughdb.operations.calculations.plan import *  # noqa: F403
