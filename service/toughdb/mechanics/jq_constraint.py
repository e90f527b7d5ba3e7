"""A released path, kept for the programs that import it."""

from toughdb.mechanics.jq.constraint import *  # noqa: F403
