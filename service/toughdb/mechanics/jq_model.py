"""A released path, kept for the programs that import it."""

from toughdb.mechanics.jq.model import *  # noqa: F403
