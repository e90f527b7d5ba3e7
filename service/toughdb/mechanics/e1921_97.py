"""A released path, kept for the programs that import it."""

from toughdb.mechanics.transition.e1921_97 import *  # noqa: F403
