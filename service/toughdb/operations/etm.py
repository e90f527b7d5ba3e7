"""A released path, kept for the programs that import it."""

from toughdb.operations.calculations.etm.assessment import *  # noqa: F403
