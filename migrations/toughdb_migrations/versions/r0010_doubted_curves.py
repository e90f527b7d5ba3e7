"""A doubted tensile curve feeds no property."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("tensile_results", sa.Column("sound_uts_mpa", sa.Double), schema="derived")
    op.add_column("tensile_results", sa.Column("doubted", sa.ARRAY(sa.Text)), schema="derived")
    # Stored results lack both, so they and all that rests on them must show as stale from this moment.
    op.execute("SELECT derived.enqueue(ARRAY(SELECT id FROM derived.targets WHERE analysis = 'tensile'))")
