"""A released path, kept for the programs that import it."""

from toughdb.mechanics.jq.field import *  # noqa: F403
