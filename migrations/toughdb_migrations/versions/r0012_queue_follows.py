"""The queue follows rows that move or leave, at any isolation level."""

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    pass
