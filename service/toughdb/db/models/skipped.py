"""The faulty rows that a load skipped."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from toughdb.db.models.base import identity, plain, refers, table

# One row for each fault. The names are mere text, since a skipped row creates no material or condition.
skipped_rows = table(
    "lab.skipped_rows",
    identity(),
    refers("source_id", "lab.sources.id", index=True),
    sa.Column("source_row", sa.Integer, nullable=False),
    *plain(sa.Text, "kind code problem", required=True),
    *plain(sa.Text, "material condition orientation specimen header"),
    sa.Column("cells", JSONB, nullable=False),
)
