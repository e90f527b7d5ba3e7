"""A released path, kept for the programs that import it."""

from toughdb.mechanics.jq.prediction import *  # noqa: F403
