"""A released path, kept for the programs that import it."""

from toughdb.mechanics.jq.cleavage.stress import *  # noqa: F403
