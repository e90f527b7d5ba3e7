"""Signs of life of the scheduled tasks."""

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    pass
