"""Loads: the transactions that changed the data."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from toughdb.db.models.base import identity, moment, plain, refers, table

loads = table(
    "lab.loads",
    identity(),
    sa.Column("action", sa.Text, nullable=False),
    *plain(sa.Text, "reason detail"),
    sa.Column("loaded_by", sa.Text, nullable=False, server_default=sa.text("lab.acting_user()")),
    moment("loaded_at"),
    sa.Column("transaction_id", sa.BigInteger),
    # An undo names the load that was asked for, the first load of their chain, and its own place in that chain.
    refers("undoes", "lab.loads.id", optional=True),
    refers("origin_id", "lab.loads.id", optional=True),
    sa.Column("step", sa.Integer),
    sa.CheckConstraint("num_nulls(undoes, origin_id, step) IN (0, 3)", name="undo_whole"),
    sa.UniqueConstraint("origin_id", "step"),
    sa.Index("ix_loads_loaded_at", "loaded_at"),
)

# The rows that an ingest gave too, and found already stored. It builds on the load that wrote them.
found_rows = table(
    "lab.found_rows",
    refers("load_id", "lab.loads.id", primary_key=True),
    sa.Column("table_name", sa.Text, primary_key=True),
    sa.Column("written_in", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("row_ids", ARRAY(sa.BigInteger), nullable=False),
)
