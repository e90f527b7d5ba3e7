"""The parts that the tables share."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB
from sqlalchemy.schema import SchemaItem

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

Column = sa.Column[Any]

LARGE = 1e9
"""An upper bound for quantities that have no natural one. Any finite bound shuts out NaN and infinity."""


def identity() -> Column:
    return sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True)


def refers(name: str, to: str, *, optional: bool = False, **more: Any) -> Column:
    return sa.Column(name, sa.BigInteger, sa.ForeignKey(to), nullable=optional, **more)


def _checked(name: str, kind: Any, condition: str, **more: Any) -> Column:
    # `table` makes the constraint: Alembic leaves out of its drafts one that belongs to a column.
    return sa.Column(name, kind, info={"check": condition}, **more)


def label(name: str, *, required: bool = False) -> Column:
    """Text that rows are matched by."""
    return _checked(name, sa.Text, f"{name} = btrim({name}) AND {name} <> ''", nullable=not required)


def choice(name: str, *choices: str, required: bool = True, **more: Any) -> Column:
    listed = ", ".join(f"'{c}'" for c in choices)
    return _checked(name, sa.Text, f"{name} IN ({listed})", nullable=not required, **more)


def between(name: str, low: float, high: float = LARGE, *, required: bool = False) -> Column:
    return _checked(name, sa.Double, f"{name} BETWEEN {low:g} AND {high:g}", nullable=not required)


def positive(name: str, below: float = LARGE, *, required: bool = False) -> Column:
    return _checked(name, sa.Double, f"{name} > 0 AND {name} < {below:g}", nullable=not required)


def temperature(name: str = "temperature_c", *, required: bool = False) -> Column:
    return _checked(name, sa.Double, f"{name} > -273.15 AND {name} <= 1500", nullable=not required)


def strength(name: str) -> Column:
    return between(name, 20, 5000)


def modulus() -> Column:
    return between("modulus_gpa", 20, 500)


def plain(kind: Any, names: str, *, required: bool = False) -> list[Column]:
    """Several unchecked columns of one type, from their names with spaces between."""
    return [sa.Column(name, kind, nullable=not required) for name in names.split()]


def moment(name: str) -> Column:
    return sa.Column(name, sa.DateTime(timezone=True), nullable=False, server_default=sa.func.now())


def table(full_name: str, *items: SchemaItem) -> sa.Table:
    """A table named as `schema.name`. The order of its columns is ours: the database's may differ."""
    schema, name = full_name.split(".")
    checked = [item for item in items if isinstance(item, sa.Column) and "check" in item.info]
    checks = [sa.CheckConstraint(column.info["check"], name=column.name) for column in checked]
    return sa.Table(name, metadata, *items, *checks, schema=schema)


def _with_history(name: str, *items: SchemaItem) -> sa.Table:
    """A table in schema `lab`, with a twin in `audit` for each row's earlier versions."""
    by_load = sa.Index(f"ix_{name}_load_id", "load_id", postgresql_where=sa.text("load_id IS NOT NULL"))
    current = table(f"lab.{name}", *items, by_load)
    table(
        f"audit.{name}",
        sa.Column("change_id", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("replaced_at", sa.DateTime(timezone=True), nullable=False),
        *plain(sa.Text, "replaced_by reason", required=True),
        *(
            sa.Column(c.name, c.type, nullable=c.nullable, index=c.primary_key or c.name == "load_id")
            for c in current.columns
        ),
        sa.Column("replaced_in", sa.BigInteger, nullable=False, index=True),
        sa.Column("removed", sa.Boolean, nullable=False, server_default=sa.false()),
    )
    return current


def measured(name: str, *items: SchemaItem) -> sa.Table:
    """A table of measurements, with its history. `load_id` is the load that wrote a row's present version."""
    return _with_history(
        name,
        *items,
        sa.Column("note", sa.Text),
        sa.Column("extra", JSONB),
        _checked("withdrawn_reason", sa.Text, "btrim(withdrawn_reason) <> ''"),
        refers("source_id", "lab.sources.id", server_default=sa.text("lab.sql_source()")),
        sa.Column("source_row", sa.Integer),
        sa.Column("load_id", sa.BigInteger, nullable=False, server_default=sa.text("lab.default_load()")),
    )


def skeleton(name: str, *items: SchemaItem) -> sa.Table:
    """A table of names that measurements hang from, with its history. `load_id` is null until a row changes."""
    return _with_history(name, *items, sa.Column("load_id", sa.BigInteger))


def result_table(name: str, *items: SchemaItem) -> sa.Table:
    """A table of computed values. `position` numbers the rows of one result."""
    return table(
        f"derived.{name}",
        refers("result_id", "derived.results.id", primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        *items,
        sa.Column("warnings", ARRAY(sa.Text), nullable=False),
    )
