"""Profiles, which keep the options that a table is read with."""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    pass
