"""What is computed from what, what is stale, and the history of results."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from toughdb.db.models.base import choice, identity, moment, refers, table

analyses = table(
    "derived.analyses",
    sa.Column("name", sa.Text, primary_key=True),
    # What targets.subject_id names. An item is a row of the input table that creates the target.
    choice("scope", "material", "data_set", "item"),
    # Every analysis whose results this one reads, directly or through another.
    sa.Column("waits_for", ARRAY(sa.Text), nullable=False),
)

inputs = table(
    "derived.inputs",
    sa.Column("name", sa.Text, primary_key=True),
    # A query for the material, condition, orientation and item of this table's rows.
    sa.Column("places", sa.Text, nullable=False),
)

dependencies = table(
    "derived.dependencies",
    sa.Column("input", sa.Text, sa.ForeignKey("derived.inputs.name"), primary_key=True),
    sa.Column("analysis", sa.Text, sa.ForeignKey("derived.analyses.name"), primary_key=True),
    # Which targets a changed row makes stale. `condition` widens to the material for an unirradiated
    # row, because other conditions fall back on it.
    choice("reach", "subject", "condition", "material"),
    # When a row of this input calls for a result where there was none: a condition on its place `p`.
    sa.Column("creates", sa.Text),
)

targets = table(
    "derived.targets",
    identity(),
    sa.Column("analysis", sa.Text, nullable=False),
    sa.Column("subject_id", sa.BigInteger, nullable=False),
    # Triggers copy these ids from rows that cannot be deleted, and follow an item that moves.
    # Checking them again would slow a large load.
    sa.Column("material_id", sa.BigInteger, nullable=False, index=True),
    sa.Column("condition_id", sa.BigInteger, index=True),
    # The current result. Results point back here, so a foreign key would close a cycle.
    sa.Column("result_id", sa.BigInteger),
    sa.UniqueConstraint("subject_id", "analysis"),
)

queue = table(
    "derived.queue",
    sa.Column("target_id", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("analysis", sa.Text, nullable=False),
    sa.Column("material_id", sa.BigInteger, nullable=False),
    # Raised by every change, so that a result computed from older inputs is never stored.
    sa.Column("generation", sa.BigInteger, nullable=False, server_default="1"),
    moment("queued_at"),
    sa.Column("attempts", sa.Integer, nullable=False, server_default="0"),
    sa.Column("lease", sa.BigInteger),
    sa.Column("lease_until", sa.DateTime(timezone=True)),
    sa.Column("parked", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("error", sa.Text),
    sa.CheckConstraint("(lease IS NULL) = (lease_until IS NULL)", name="lease_ends"),
    sa.Index("ix_queue_material", "material_id", "analysis"),
    sa.Index(
        "ix_queue_claimable",
        "analysis",
        "attempts",
        "target_id",
        postgresql_where=sa.text("lease IS NULL AND NOT parked"),
    ),
    sa.Index("ix_queue_leased", "lease", postgresql_where=sa.text("lease IS NOT NULL")),
)

last_writers = table(
    "derived.last_writers",
    sa.Column("material_id", sa.BigInteger, primary_key=True, autoincrement=False),
    # The transaction that last changed an input. One with an older snapshot cannot overwrite this, and fails.
    sa.Column("writer", sa.Text, nullable=False),
)

# The data sets with no live test. Triggers keep it, so that a list need not look at the tests.
dormant_data_sets = table(
    "derived.dormant_data_sets",
    sa.Column("data_set_id", sa.BigInteger, primary_key=True, autoincrement=False),
)

results = table(
    "derived.results",
    identity(),
    refers("target_id", "derived.targets.id", index=True),
    sa.Column("method_version", sa.Integer, nullable=False),
    sa.Column("fingerprint", sa.Text, nullable=False),
    moment("computed_at"),
)
