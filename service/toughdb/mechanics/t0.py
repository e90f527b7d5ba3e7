"""A released path, kept for the programs that import it."""

from toughdb.mechanics.transition.t0 import *  # noqa: F403
