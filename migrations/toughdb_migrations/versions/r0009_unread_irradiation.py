"""Warn of data sets whose unread columns show irradiation."""

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    pass
